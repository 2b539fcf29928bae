# The public names. `__init__.py` loads each from here when it is first used.

from . import catalog as catalog
from . import complete as complete
from . import formats as formats
from . import formulas as formulas
from . import plot as plot
from . import reductions as reductions
from .analysis.censuses.census import census as census
from .analysis.distances import Distances as Distances
from .analysis.distances import distances as distances
from .analysis.expansion import expansion as expansion
from .analysis.importance import importance as importance
from .analysis.measures import Importance as Importance
from .analysis.measures import Measures as Measures
from .analysis.minimal_sets import minimal_cuts as minimal_cuts
from .analysis.minimal_sets import minimal_paths as minimal_paths
from .analysis.model import Model as Model
from .analysis.model import compile as compile
from .analysis.outages import outages as outages
from .analysis.pairwise import pairwise as pairwise
from .analysis.polynomials.derivation import polynomial as polynomial
from .analysis.polynomials.polynomial import Polynomial as Polynomial
from .analysis.sites.supply import supply as supply
from .analysis.survival import SurvivalSignature as SurvivalSignature
from .analysis.survival import survival_signature as survival_signature
from .api import plan as plan
from .api import reliability as reliability
from .api import unreliability as unreliability
from .approximate.bounds import bounds as bounds
from .approximate.estimate import estimate as estimate
from .catalog.pattern import Family as Family
from .complete import complete_reliability as complete_reliability
from .complete import complete_unreliability as complete_unreliability
from .errors import InputError as InputError
from .errors import LimitError as LimitError
from .errors import SymrelError as SymrelError
from .errors import UnderflowWarning as UnderflowWarning
from .families.derivation import recurrence as recurrence
from .formats import read_network as read_network
from .model.criteria import Criterion as Criterion
from .model.risk import Risk as Risk
from .planning.planner import Plan as Plan
from .reductions import irrelevant_edges as irrelevant_edges
from .rings.ring import Ring as Ring

__version__: str
