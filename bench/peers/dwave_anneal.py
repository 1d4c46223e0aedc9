"""The SimulatedAnnealingSampler of dwave-samplers, given a length of time. It uses one thread."""

import random
import time
from pathlib import Path
from typing import Any

from bench.errors import require_module

READS = 8
"""About how many anneals share the time."""
PILOT_SWEEPS = 5000
"""Enough to hide the fixed cost of a call."""
MIN_SWEEPS = 1000
"""The sampler's own default."""


def read_energy(path: Path, file_format: str) -> Any:
    """Reads a maxcut or coo-spin file as an energy: minus the log weight."""
    import dimod

    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    model = dimod.BinaryQuadraticModel("SPIN")
    for u, v, text in (row for row in rows if len(row) == 3):
        if file_format == "maxcut":
            model.add_quadratic(int(u), int(v), float(text) / 2)
            model.offset -= float(text) / 2
        elif u == v:
            model.add_linear(int(u), float(text))
        else:
            model.add_quadratic(int(u), int(v), float(text))
    return model


def best_log_weight(path: Path, file_format: str, seed: int, seconds: float) -> float:
    """Reading, choosing temperatures and timing a sweep are free, and so is the last overrun."""
    require_module("dwave.samplers", "dwave-samplers")
    from dwave.samplers import SimulatedAnnealingSampler

    model, sampler = read_energy(path, file_format), SimulatedAnnealingSampler()
    pilot = sampler.sample(model, num_reads=1, num_sweeps=PILOT_SWEEPS, seed=seed).info
    sweep_seconds = pilot["timing"]["sampling_ns"] * 1e-9 / PILOT_SWEEPS
    sweeps = max(MIN_SWEEPS, int(seconds / READS / sweep_seconds))

    seeds = random.Random(seed)
    energies: list[float] = []
    deadline = time.perf_counter() + seconds
    while not energies or time.perf_counter() < deadline:
        result = sampler.sample(
            model,
            num_reads=1,
            num_sweeps=sweeps,
            beta_range=pilot["beta_range"],
            seed=seeds.getrandbits(31),
        )
        energies.append(float(result.first.energy))
    return -min(energies)
