"""The lines of .ising files that `spinbound generate` cannot write."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

from bench.errors import Failed


def gaussian_fields(spins: range, sd: float, rng: Random) -> Iterator[str]:
    return (f"h {v} {rng.gauss(0, sd)}" for v in spins)


def wheel(rim: int) -> Iterator[str]:
    """An easy ring, and a hub that touches all of it and barely matters."""
    yield from (f"h {v} {(v % 3 - 1) / 2}" for v in range(rim))
    for v in range(rim):
        yield f"J {v} {(v + 1) % rim} 0.3"
        yield f"J {rim} {v} 0.001"


def scale_free(size: int, rng: Random) -> Iterator[str]:
    """Preferential attachment, with up to two edges for each new spin: hubs of every size."""
    yield from gaussian_fields(range(size), 3, rng)
    ends = [0]
    for v in range(1, size):
        for u in sorted(set(rng.choices(ends, k=2))):
            yield f"J {u} {v} 0.5"
            ends += [u, v]


def bipartite(left: int, right: int, coupling_sd: float, rng: Random) -> Iterator[str]:
    """Complete, as a restricted Boltzmann machine is."""
    yield from gaussian_fields(range(left + right), 1, rng)
    for u, v in itertools.product(range(left), range(left, left + right)):
        yield f"J {u} {v} {rng.gauss(0, coupling_sd)}"


def complete(size: int, rng: Random, first: int = 0) -> Iterator[str]:
    """The Sherrington-Kirkpatrick model with Gaussian fields, on the spins from `first`."""
    spins = range(first, first + size)
    yield from gaussian_fields(spins, 1, rng)
    for u, v in itertools.combinations(spins, 2):
        yield f"J {u} {v} {rng.gauss(0, size**-0.5)}"


def cliques_beside(count: int, hard_size: int, rng: Random) -> Iterator[str]:
    """Complete graphs: `count` of 2 to 10 spins, and in their midst one of `hard_size`."""
    sizes = [rng.randint(2, 10) for _ in range(count)]
    sizes.insert(count // 2, hard_size)
    first = 0
    for size in sizes:
        yield from complete(size, rng, first)
        first += size


def photograph(path: Path) -> Iterator[str]:
    """A square lattice with h = 4 (grey / 255 - 0.45) and J = 1, from a binary PGM file."""
    content = path.read_bytes()
    header = re.match(rb"P5\s+(\d+)\s+(\d+)\s+255\s", content)
    if header is None or len(content) - header.end() != int(header[1]) * int(header[2]):
        raise Failed(f"{path} is not a binary PGM file with 256 greys")
    width, pixels = int(header[1]), content[header.end() :]
    yield from (f"h {v} {4 * (grey / 255 - 0.45)}" for v, grey in enumerate(pixels))
    for v in range(len(pixels)):
        if (v + 1) % width != 0:
            yield f"J {v} {v + 1} 1"
        if v + width < len(pixels):
            yield f"J {v} {v + width} 1"
