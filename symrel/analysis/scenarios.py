"""Probabilities that come from pandas: a DataFrame has a column for each part, and a scenario in each row."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from symrel.errors import InputError
from symrel.model.keywords import Keywords
from symrel.model.labels import Labels
from symrel.model.pose import PERFECT, Probabilities
from symrel.model.values import edge_values, is_series, one_of, probability, vertex_values
from symrel.rings.ring import Given

if TYPE_CHECKING:
    import pandas as pd

_ON_EDGES, _ON_VERTICES = ("p", "q"), ("node_p", "node_q")


@dataclass(frozen=True)
class Scenarios:
    """The DataFrames among a call's keywords, which have the same rows. With `row`, only that one counts."""

    frames: dict[str, pd.DataFrame]
    row: int | None = None

    @classmethod
    def among(cls, keywords: Keywords) -> Scenarios | None:
        """The scenarios of a call, if it has any. It never loads pandas."""
        pandas = sys.modules.get("pandas")
        frames = {}
        for works, fails in (_ON_EDGES, _ON_VERTICES):
            value, keyword, _ = one_of(keywords.get(works), keywords.get(fails), (works, fails))
            if pandas is not None and isinstance(value, pandas.DataFrame):
                frames[keyword] = _checked(value, keyword)
        rows = [frame.index for frame in frames.values()]
        if rows and not rows[0].equals(rows[-1]):
            raise InputError(f"{' and '.join(frames)} have different rows. Give both the same index.")
        return cls(frames) if frames else None

    def __iter__(self) -> Iterator[Scenarios]:
        return (replace(self, row=row) for row in range(len(self)))

    def __len__(self) -> int:
        return len(next(iter(self.frames.values())))

    def are_floats(self, ring: object) -> bool:
        """Whether all rows can be evaluated together, as arrays. Fractions and symbols go row by row."""
        has_objects = any(dtype.kind == "O" for frame in self.frames.values() for dtype in frame.dtypes)
        return ring == "float" or (ring is None and not has_objects)

    def over(self, default: Probabilities | None, labels: Labels) -> Probabilities:
        """The probabilities of the columns, and the `default` for each part without a column."""
        found = default or Probabilities(None, {}, ())
        for keyword, frame in self.frames.items():
            read = partial(probability, of_failure=keyword.endswith("q"))
            columns: dict[Hashable, object] = {
                name: column.to_numpy() if self.row is None else column.iloc[self.row]
                for name, column in frame.items()
            }
            if keyword in _ON_VERTICES:
                found = replace(
                    found, vertices={**found.vertices, **vertex_values(labels, columns, keyword, read)}
                )
                continue
            edges: list[Given] = edge_values(labels, columns, keyword, read, required=default is None)
            usual = found.edges or [PERFECT] * len(edges)
            found = replace(found, edges=[one or other for one, other in zip(edges, usual, strict=True)])
        return found


def _checked(frame: pd.DataFrame, keyword: str) -> pd.DataFrame:
    parts = "an edge, as (u, v)" if keyword in _ON_EDGES else "a vertex"
    is_edge = [isinstance(name, tuple) for name in frame.columns]
    if not is_edge or (keyword in _ON_EDGES and not all(is_edge)):
        fault = f"the column {frame.columns[is_edge.index(False)]!r}" if is_edge else "no column"
        raise InputError(
            f"{keyword} has {fault}. Each column of a DataFrame names {parts}, and each row is a scenario. "
            "For a plain array of points, give frame.to_numpy()."
        )
    if frame.columns.has_duplicates:
        raise InputError(
            f"{keyword} has the column {frame.columns[frame.columns.duplicated()].tolist()[0]!r} twice."
        )
    rows, columns = frame.isna().to_numpy().nonzero()
    if len(rows):
        raise InputError(
            f"{keyword} has no value in the row {frame.index[rows[0]]} of the column "
            f"{list(frame.columns)[columns[0]]}. Fill the empty cells, as frame.fillna() does."
        )
    return frame


def with_series_as_arrays(keywords: Keywords, labels: Labels) -> dict[str, object]:
    """A pandas Series is a mapping if its index names the parts, and else an array of points."""

    def names_parts(keyword: str, index: list[Hashable]) -> bool:
        if keyword in _ON_EDGES:
            return all(isinstance(name, tuple) for name in index)
        is_numbering = index == list(range(len(index))) and len(index) != len(labels.vertices)
        return not is_numbering and all(name in labels.number for name in index)

    return {
        keyword: value.to_numpy()
        if is_series(value) and not names_parts(keyword, list(value.index))
        else value
        for keyword, value in keywords.items()
    }
