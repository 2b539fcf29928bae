"""Exact network reliability, with or without a diameter bound, in numbers or symbols.

Start with `reliability`. The public names are listed in `__init__.pyi`, and each is loaded when first used.
"""

import lazy_loader

from symrel.stored import keep_former_modules

__version__ = "0.2.0"

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)

# `from symrel import *` leaves out the modules, whose names a program may well use for something else.
__all__ = sorted(set(_names) - {"catalog", "complete", "formats", "formulas", "plot", "reductions"})

keep_former_modules()
