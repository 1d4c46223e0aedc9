"""Ordinary models, with the ties and symmetries that Gaussian terms never have."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from bench import make_model

Graph = tuple[int, make_model.Edges]
Law = Callable[[Random], float]


def torus(side: int) -> Graph:
    size, edges = make_model.square(side, side)
    edges += [(row * side, row * side + side - 1) for row in range(side)]
    return size, edges + [(column, size - side + column) for column in range(side)]


def triangular(side: int) -> Graph:
    size, edges = make_model.square(side, side)
    return size, edges + [(v, v + side + 1) for v in range(size - side) if (v + 1) % side != 0]


def complete(size: int) -> Graph:
    return size, list(itertools.combinations(range(size), 2))


def bipartite(left: int, right: int) -> Graph:
    return left + right, list(itertools.product(range(left), range(left, left + right)))


def wheel(rim: int) -> Graph:
    return rim + 1, [edge for v in range(rim) for edge in ((v, (v + 1) % rim), (v, rim))]


GRAPHS: dict[str, Callable[[Random], Graph]] = {
    "square": lambda rng: make_model.square(side := rng.randint(16, 26), side),
    "strip": lambda rng: make_model.square(rng.randint(2, 12), rng.randint(10, 150)),
    "triangular": lambda rng: triangular(rng.randint(6, 22)),
    "torus": lambda rng: torus(rng.randint(3, 10)),
    "cubic": lambda rng: make_model.cubic(rng.randint(3, 4)),
    "regular": lambda rng: make_model.regular(2 * rng.randint(10, 55), 3, rng),
    "sparse": lambda rng: make_model.gnp(rng.randint(20, 300), rng.choice([1, 1.5, 2]), rng),
    "complete": lambda rng: complete(rng.randint(4, 26)),
    "bipartite": lambda rng: bipartite(rng.randint(2, 14), rng.randint(10, 60)),
    "wheel": lambda rng: wheel(rng.randint(10, 1000)),
}
"""Of sizes that are in reach with any terms, or nearly so."""

LAWS: dict[str, Law] = {
    "0": lambda _: 0,
    "0.1": lambda _: 0.1,
    "1": lambda _: 1,
    "-1": lambda _: -1,
    "±1": lambda rng: rng.choice([-1, 1]),
    "±2": lambda rng: rng.choice([-2, 2]),
    "tenths": lambda rng: rng.randint(-10, 10) / 10,
    "gaussian": lambda rng: rng.gauss(0, 1),
}
COUPLINGS = ("±1", "±1", "±1", "1", "-1", "tenths", "gaussian")
FIELDS = ("0", "0", "0", "0", "0.1", "±1", "±2", "gaussian")


@dataclass(frozen=True)
class Model:
    name: str
    fields: list[float]
    couplings: list[tuple[int, int, float]]
    pins: dict[int, int]

    def lines(self, labels: list[int]) -> Iterator[str]:
        """Of an .ising file, in which the spins and the edges come in the order of `labels`."""
        yield f"# {self.name}\n"
        for label, field in sorted(zip(labels, self.fields, strict=True)):
            yield f"h {label} {field}\n"
        for u, v, coupling in sorted((labels[u], labels[v], j) for u, v, j in self.couplings):
            yield f"J {u} {v} {coupling}\n"
        yield from (f"pin {labels[v]} {value:+}\n" for v, value in self.pins.items())


def random_model(rng: Random) -> Model:
    """One graph, or a union of a few."""
    names: list[str] = []
    fields: list[float] = []
    couplings: list[tuple[int, int, float]] = []
    for _ in range(rng.choice([1, 1, 1, 1, 2, 3])):
        kind = rng.choice([*GRAPHS, "square", "square"])
        coupling, field = rng.choice(COUPLINGS), rng.choice(FIELDS)
        size, edges = GRAPHS[kind](rng)
        first = len(fields)
        fields += [LAWS[field](rng) for _ in range(size)]
        couplings += [(first + u, first + v, LAWS[coupling](rng)) for u, v in edges]
        names.append(f"{kind} of {size} spins, J {coupling}, h {field}")
    pinned = rng.sample(range(len(fields)), rng.choice([0, 0, 0, 1, 3]))
    return Model("; ".join(names), fields, couplings, {v: rng.choice([-1, 1]) for v in pinned})
