"""Turns what users hold into the plain arrays that the library takes, with no loop over spins."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def as_floats(values: ArrayLike, what: str, shape: tuple[int, ...] | None = None) -> Floats:
    """With a `shape`, one number stands for all."""
    if np.iscomplexobj(values):
        raise ValueError(f"{what} must be real")
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be numbers: {error}") from None
    if shape is not None and array.shape not in ((), shape):
        raise ValueError(f"{what} must be one number or have shape {shape}, not {array.shape}")
    return np.array(array if shape is None else np.broadcast_to(array, shape), order="C")


def as_edges(edges: ArrayLike) -> Integers:
    array = np.asarray(edges)
    if array.size == 0:
        return np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise ValueError(f"edges must be integers of shape (m, 2), not {array.dtype} {array.shape}")
    return array.astype(np.int64)


def matrix_edges(matrix: Any) -> tuple[int, Integers, Floats]:
    """The size, edges and couplings of a symmetric or a triangular matrix."""
    if not hasattr(matrix, "tocoo"):
        matrix = as_floats(matrix, "the matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, not of shape {matrix.shape}")
    if isinstance(matrix, np.ndarray):
        ends = np.argwhere(matrix)
        values = matrix[ends[:, 0], ends[:, 1]]
    else:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        ends = np.column_stack([entries.row, entries.col])
        values = as_floats(entries.data, "the matrix")
    if (ends[:, 0] == ends[:, 1]).any():
        raise ValueError("the matrix has entries on its diagonal; give fields as `fields`")

    def triangle(mask: NDArray[np.bool_]) -> tuple[Integers, Floats]:
        edges = np.sort(as_edges(ends[mask]), axis=1)
        order = np.lexsort(edges.T[::-1])
        return edges[order], values[mask][order]

    upper, lower = triangle(ends[:, 0] < ends[:, 1]), triangle(ends[:, 0] > ends[:, 1])
    same = np.array_equal(upper[0], lower[0]) and np.array_equal(upper[1], lower[1], equal_nan=True)
    if len(upper[1]) and len(lower[1]) and not same:
        raise ValueError("the matrix must be symmetric or triangular")
    return matrix.shape[0], *(upper if len(upper[1]) else lower)


def grid_edges(shape: tuple[int, ...], periodic: bool) -> Integers:
    """Sides of 1 or 2 do not wrap, so that no edge stands twice."""
    sites = np.arange(np.prod(shape, dtype=np.int64)).reshape(shape)
    edges = []
    for axis, side in enumerate(shape):
        starts = np.arange(side if periodic and side > 2 else max(side - 1, 0))
        ends = [sites.take(at, axis, mode="wrap").ravel() for at in (starts, starts + 1)]
        edges.append(np.column_stack(ends))
    return np.concatenate(edges)
