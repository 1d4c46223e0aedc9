"""Models that are made of easy pieces, as the lines of .ising files.

All start from the same square lattice, with couplings 1 and fields of deviation 1. Each writer
gives what it adds to that.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from random import Random

from bench import make_model, zoo_writers

SIDE = 40
SIZE = SIDE * SIDE


def ferromagnet(
    graph: tuple[int, make_model.Edges], first: int, field_sd: float, rng: Random
) -> Iterator[str]:
    size, edges = graph
    yield from zoo_writers.gaussian_fields(range(first, first + size), field_sd, rng)
    yield from (f"J {first + u} {first + v} 1" for u, v in edges)


def gaussian_couplings(pairs: Iterable[Iterable[int]], sd: float, rng: Random) -> Iterator[str]:
    return (f"J {u} {v} {rng.gauss(0, sd)}" for u, v in pairs)


def union(rng: Random) -> Iterator[str]:
    """Beside it, an open 8x8x8 lattice with fields of deviation 30."""
    size, edges = make_model.cubic(8)
    return ferromagnet((size, [(u, v) for u, v in edges if u < v]), SIZE, 30, rng)


def bridge(rng: Random) -> Iterator[str]:
    """A second such lattice, joined to it by one edge between their middles."""
    middle = (SIZE + SIDE) // 2
    yield from ferromagnet(make_model.square(SIDE, SIDE), SIZE, 1, rng)
    yield from gaussian_couplings([(middle, SIZE + middle)], 1, rng)


def long_edges(rng: Random) -> Iterator[str]:
    """Three edges between random spins."""
    return gaussian_couplings([rng.sample(range(SIZE), 2) for _ in range(3)], 1, rng)


def hub(rng: Random) -> Iterator[str]:
    """One spin that is coupled weakly to all the others."""
    return gaussian_couplings(((SIZE, v) for v in range(SIZE)), 0.05, rng)


def clique(rng: Random) -> Iterator[str]:
    """A complete graph of 30 spins, joined to it by one edge."""
    yield from gaussian_couplings(itertools.combinations(range(SIZE, SIZE + 30), 2), 0.2, rng)
    yield from gaussian_couplings([(rng.randrange(SIZE), SIZE)], 1, rng)


def patch(rng: Random) -> Iterator[str]:
    """A coupling between all pairs within one 3x3 patch."""
    corner = rng.randrange(5, 30) * (SIDE + 1)
    spins = [corner + x + SIDE * y for y in range(3) for x in range(3)]
    return gaussian_couplings(itertools.combinations(spins, 2), 0.3, rng)


ADDITIONS: dict[str, Callable[[Random], Iterable[str]]] = {
    "plain": lambda _: (),
    "union": union,
    "bridge": bridge,
    "long-edges": long_edges,
    "hub": hub,
    "clique": clique,
    "patch": patch,
}


def lines(kind: str, seed: int) -> Iterator[str]:
    rng = Random(seed)
    yield from ferromagnet(make_model.square(SIDE, SIDE), 0, 1, rng)
    yield from ADDITIONS[kind](rng)
