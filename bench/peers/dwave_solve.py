"""Solves a UAI model with dwave-samplers, and prints ln Z, the order and the time as JSON.

Its arguments are the model and the seconds after which SIGALRM ends the solve.
"""

import itertools
import json
import math
import signal
import sys
import time
from pathlib import Path
from typing import Any

import dimod
from dwave.samplers import TreeDecompositionSampler
from dwave.samplers.tree.utilities import min_fill_heuristic

from bench.peers import orders


def read_uai(path: Path) -> Any:
    """Reads positive tables of one or two binary variables, as an energy: minus the log weight."""
    words = iter(path.read_text().split()[1:])

    def counted() -> list[str]:
        return list(itertools.islice(words, int(next(words))))

    model = dimod.BinaryQuadraticModel(len(counted()), "SPIN")
    for scope in [list(map(int, counted())) for _ in range(int(next(words)))]:
        energies = [-math.log(float(entry)) for entry in counted()]
        model.offset += sum(energies) / len(energies)
        if len(scope) == 1:
            minus, plus = energies
            model.add_linear(scope[0], (plus - minus) / 2)
        else:
            (u, v), (mm, mp, pm, pp) = scope, energies
            model.add_linear(u, (pp + pm - mp - mm) / 4)
            model.add_linear(v, (pp - pm + mp - mm) / 4)
            model.add_quadratic(u, v, (pp - pm - mp + mm) / 4)
    return model


def main() -> None:
    model = read_uai(Path(sys.argv[1]))
    graph = {v: set(model.adj[v]) for v in model.variables}
    choices = {"its min-fill": min_fill_heuristic(model)[1], **orders.candidates(graph)}
    best = min(choices, key=lambda name: orders.table_entries(graph, choices[name]))

    signal.setitimer(signal.ITIMER_REAL, float(sys.argv[2]))
    start = time.perf_counter()
    result = TreeDecompositionSampler().sample(
        model, num_reads=1, elimination_order=choices[best], beta=1.0, marginals=False, seed=1
    )
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    log_z = result.info["log_partition_function"]
    print(json.dumps({"seconds": seconds, "log_z": log_z, "order": best}))


if __name__ == "__main__":
    main()
