"""The folds are in `symrel.folds`."""

from symrel.folds.effects import differentiate

__all__ = ["differentiate"]
