"""Writes a large square lattice in the .ising format without a Python loop over its spins.

A block of lines is a matrix of characters, one row a line, whose zeros are dropped at the end.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Characters = NDArray[np.uint8]

BLOCK = 1 << 16


def digits(values: NDArray[np.int64], at_least: int = 1) -> Characters:
    width = max(at_least, len(str(values.max(initial=0))))
    result = np.empty((len(values), width), np.uint8)
    rest = values.astype(np.uint32)
    for place in range(width):
        shown = (rest > 0) | (place < at_least)
        result[:, -1 - place] = (rest % 10 + ord("0")) * shown
        rest //= 10
    return result


def lines(count: int, *columns: Characters | bytes) -> bytes:
    text = np.hstack(
        [
            np.tile(np.frombuffer(part, np.uint8), (count, 1)) if isinstance(part, bytes) else part
            for part in columns
        ]
    )
    return text.tobytes().replace(b"\0", b"")


def square_lattice(side: int, field_sd: float, seed: int) -> Iterator[bytes]:
    """Gaussian fields to six decimals, then couplings of 1, with open boundaries."""
    size = side * side
    rng = np.random.default_rng(seed)
    for start in range(0, size, BLOCK):
        sites = np.arange(start, min(start + BLOCK, size), dtype=np.int64)
        millionths = np.rint(rng.normal(0, field_sd, len(sites)) * 1e6).astype(np.int64)
        sign = np.where(millionths < 0, ord("-"), 0).astype(np.uint8)[:, None]
        whole, fraction = np.divmod(np.abs(millionths), 10**6)
        number = (sign, digits(whole), b".", digits(fraction, 6))
        yield lines(len(sites), b"h ", digits(sites), b" ", *number, b"\n")
    for start in range(0, size, BLOCK):
        sites = np.arange(start, min(start + BLOCK, size), dtype=np.int64)
        inside = np.column_stack([sites % side + 1 < side, sites + side < size])
        u = np.column_stack([sites, sites])[inside]
        v = np.column_stack([sites + 1, sites + side])[inside]
        yield lines(len(u), b"J ", digits(u), b" ", digits(v), b" 1\n")
