"""Contracts an open square lattice with quimb, and prints ln Z and the time as JSON.

Its arguments are an .ising file whose spins are numbered along the rows, and the bond.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import quimb.tensor as qtn

SIGNS = np.array([-1.0, 1.0])


def read_network(path: Path) -> tuple[Any, float]:
    """One tensor for each spin, which holds the couplings to its later neighbours; the offset."""
    lines = [line.split() for line in path.read_text().splitlines()]
    fields = {int(w[1]): float(w[2]) for w in lines if w[:1] == ["h"]}
    couplings = [(int(w[1]), int(w[2]), float(w[3])) for w in lines if w[:1] == ["J"]]
    edges = [(min(u, v), max(u, v), coupling) for u, v, coupling in couplings]
    side = max(v - u for u, v, _ in edges)
    legs: dict[int, list[tuple[str, Any]]] = {v: [] for v in range(side * side)}
    for u, v, coupling in edges:
        legs[u].append((f"{u}-{v}", np.exp(coupling * np.outer(SIGNS, SIGNS))))
        legs[v].append((f"{u}-{v}", np.eye(2)))

    network = qtn.TensorNetwork2D.new(
        Lx=side, Ly=side, site_tag_id="I{},{}", x_tag_id="X{}", y_tag_id="Y{}"
    )
    for v, own in legs.items():
        data = np.exp(fields.get(v, 0) * SIGNS)
        for _, matrix in own:
            data = np.einsum("s...,st->s...t", data, matrix)
        x, y = divmod(v, side)
        network |= qtn.Tensor(
            data.sum(0), [name for name, _ in own], [f"I{x},{y}", f"X{x}", f"Y{y}"]
        )
    return network, sum(float(w[1]) for w in lines if w[:1] == ["offset"])


def main() -> None:
    network, offset = read_network(Path(sys.argv[1]))
    options = {
        "max_bond": int(sys.argv[2]),
        "cutoff": 0,
        "sequence": ["xmin"],
        "strip_exponent": True,
    }
    # Its kernels are compiled on first use.
    qtn.TN2D_classical_ising_partition_function(14, 14, 0.4).contract_boundary(**options)
    start = time.perf_counter()
    mantissa, exponent = network.contract_boundary(**options)
    log_z = math.log(abs(mantissa)) + exponent * math.log(10) + offset
    print(json.dumps({"seconds": time.perf_counter() - start, "log_z": log_z}))


if __name__ == "__main__":
    main()
