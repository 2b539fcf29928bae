"""Results that an earlier release pickled still load, although their classes have moved.

A pickle names each class by its module. A module that is gone gets a stand-in, which imports a class from
its present home when a pickle asks for it. A module that is still there keeps the former name itself.
"""

import pkgutil
import sys
from types import ModuleType

from symrel.errors import SymrelError

# Each former class, and where it is now. Models and plans hold the solvers' working data, which changes
# with every release, so they have no home.
_MOVED = {
    "analysis.census:Crossing": "analysis.censuses.census:Crossing",
    "analysis.census:Group": "analysis.censuses.census:Group",
    "analysis.polynomial:Polynomial": "analysis.polynomials.polynomial:Polynomial",
    "analysis.polynomial:Smallest": "analysis.polynomials.polynomial:Smallest",
    "analysis.sites.answers:Sites": "analysis.sites.study:Study",
    "analysis.sites.table:SiteRow": "analysis.sites.supply:SiteRow",
    "analysis.sites.table:Supply": "analysis.sites.supply:Supply",
    "families.weights:Scalars": "families.rings:Rings",
    "model.criterion:Criterion": "model.criteria:former_criterion",
    "planner:Plan": None,
    "question.labels:Labels": "model.labels:Labels",
    "question.pose:Question": None,
    "question.risk:Risk": "model.risk:Risk",
    "reductions.classical:Reduced": "reductions:Reduced",
    "reductions.procedures:FactoringTree": "reductions:FactoringTree",
    "rings.libraries:LibraryRing": "rings.own:LibraryRing",
    "rings.packed:PackedPolynomial": "rings.polynomials:PackedPolynomial",
}
_FORMER_PACKAGES = ("question",)


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> object:
        former = f"{self.__name__.removeprefix('symrel.')}:{name}"
        if former not in _MOVED:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        if (home := _MOVED[former]) is None:
            raise SymrelError(
                "A model or a plan of an earlier symrel cannot be loaded. Compile or plan it again."
            )
        return pkgutil.resolve_name(f"symrel.{home}")


def keep_former_modules() -> None:
    """Let `import` find the stand-ins."""
    for module in (*_FORMER_PACKAGES, *(former.partition(":")[0] for former in _MOVED)):
        sys.modules.setdefault(f"symrel.{module}", _FormerModule(f"symrel.{module}"))
