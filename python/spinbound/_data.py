"""Tables of observations: a row for each, and a column for each variable."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinbound._labels import Labels


@dataclass(frozen=True)
class Observations:
    signs: NDArray[np.int8]
    """Each is -1 or +1."""
    labels: Labels
    has_names: bool
    """Whether the labels came with the data, and are not just the numbers of the columns."""
    is_binary: bool | None
    """Whether it was given as 0 and 1, or as booleans. None if every value is 1."""

    def counts_of_agreement(self, edges: NDArray[np.int64]) -> NDArray[np.int64]:
        """The sum of s_u s_v over the rows, for each edge."""
        signs = np.ascontiguousarray(self.signs.T)
        differ = [np.count_nonzero(signs[u] != signs[v]) for u, v in edges]
        return len(self.signs) - 2 * np.array(differ, np.int64)


def _as_numbers(column: Any, label: Hashable) -> NDArray[np.float64]:
    if hasattr(column, "isna"):
        column = column.astype(object).where(~column.isna(), np.nan)
    try:
        if np.iscomplexobj(column):
            raise TypeError
        return np.ma.filled(np.ma.asarray(column).astype(np.float64), np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            f"column {label!r} is not numeric; code it as 0 and 1, or drop it"
        ) from None


def _columns_of(data: Any) -> tuple[list[Any], Labels | None]:
    if hasattr(data, "columns") and hasattr(data, "iloc"):
        for label in data.columns[data.columns.duplicated()][:1]:
            raise ValueError(f"two columns are named {label!r}; rename one")
        return [data.iloc[:, i] for i in range(data.shape[1])], Labels(data.columns)
    try:
        table = np.asanyarray(data)
    except ValueError:
        raise ValueError("the rows of the data differ in length") from None
    if table.ndim != 2:
        raise ValueError(
            "the data must have a row for each observation and a column for each variable, "
            f"not the shape {table.shape}"
        )
    return list(np.ma.asarray(table).T), None


def read_observations(data: Any) -> Observations:
    """From an array or a DataFrame of 0 and 1, of -1 and +1, or of booleans."""
    columns, names = _columns_of(data)
    if not columns or len(columns[0]) == 0:
        raise ValueError("the data is empty")
    labels = Labels(range(len(columns))) if names is None else names
    signs = np.empty((len(columns[0]), len(columns)), np.int8)
    first_with: dict[float, Hashable] = {}
    for i, (column, label) in enumerate(zip(columns, labels, strict=True)):
        values = _as_numbers(column, label)
        if (missing := np.flatnonzero(np.isnan(values))).size:
            raise ValueError(
                f"column {label!r} has missing values: {missing.size}, the first in row "
                f"{missing[0]}; drop those rows, as data.dropna() does, or fill them in"
            )
        for row in np.flatnonzero(~np.isin(values, (-1, 0, 1)))[:1]:
            raise ValueError(
                f"column {label!r} has the value {values[row]:g} in row {row}; code it as 0 and 1, "
                "such as by a threshold"
            )
        for low in (-1, 0):
            if (values == low).any():
                first_with.setdefault(low, label)
        signs[:, i] = np.where(values > 0, 1, -1)
    if len(first_with) == 2:
        raise ValueError(
            f"column {first_with[0]!r} has 0 and column {first_with[-1]!r} has -1; code all of the "
            "data as 0 and 1, or all as -1 and +1"
        )
    return Observations(signs, labels, names is not None, 0 in first_with if first_with else None)
