"""Finds ln Z of an .ising file by cotengra's search and sliced contraction; prints it as JSON."""

import json
import math
import sys
import time
from pathlib import Path

import cotengra
import numpy as np

SIGNS = np.array([-1.0, 1.0])
LARGEST_TABLE = 2**24
SEARCH_SECONDS = 10


def main() -> None:
    inputs, arrays, log_scale = [], [], 0.0
    for kind, *words in map(str.split, Path(sys.argv[1]).read_text().splitlines()):
        if kind in ("h", "J"):
            term = float(words[-1])
            inputs.append(tuple(words[:-1]))
            arrays.append(
                np.exp(term * (SIGNS if kind == "h" else np.outer(SIGNS, SIGNS)) - abs(term))
            )
            log_scale += abs(term)

    start = time.perf_counter()
    search = cotengra.HyperOptimizer(
        max_time=SEARCH_SECONDS, reconf_opts={}, optlib="random", parallel=False
    )
    tree = cotengra.array_contract_tree(
        inputs, (), shapes=[a.shape for a in arrays], optimize=search
    )
    tree.slice_(target_size=LARGEST_TABLE)
    log_z = math.log(tree.contract(arrays)) + log_scale
    print(json.dumps({"seconds": time.perf_counter() - start, "log_z": log_z}))


if __name__ == "__main__":
    main()
