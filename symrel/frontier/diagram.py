"""The diagram lives in `symrel.folds.diagram`."""

from symrel.folds.diagram import FAILS, WORKS, Diagram, Layer

__all__ = ["FAILS", "WORKS", "Diagram", "Layer"]
