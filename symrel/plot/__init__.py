"""Pictures of networks and of their reliability. They need matplotlib: `pip install 'symrel[plot]'`.

Each function draws on the Axes `ax`, or on a new figure, and returns the Axes. It draws what it is given
and changes none of matplotlib's settings.
"""

from symrel.plot.canvas import save
from symrel.plot.charts import curve, distances, front, lifetime, losses, roots
from symrel.plot.topology import design, network

__all__ = ["curve", "design", "distances", "front", "lifetime", "losses", "network", "roots", "save"]
