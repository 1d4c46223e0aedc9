"""Runs many ordinary models through the command, and reports each on which it misbehaves.

A fault is a run that fails, hangs, overruns its limit on time or memory, or takes ten times as long
as a near twin: the same model at a slightly different beta, or with its labels in order.
"""

import argparse
import shlex
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random

from bench.errors import Failed
from bench.ours import LIMIT_CAME_FIRST
from bench.process import Run, execute
from bench.settings import BUILD, count, path
from bench.soak_models import random_model

TIME_LIMIT = 3.0
MOST_OVERRUN = 0.5
"""In seconds, for reading and writing too."""
HANG = 4 * TIME_LIMIT
"""The seconds after which a run is killed."""
MEMORY_LIMITS = (2048, 2048, 2048, 2048, 256, 32)
"""In MiB."""
MEMORY_ON_TOP = 48
"""In MiB, for the program and the model."""
TWIN_FACTOR = 10
NOISE = 0.5
"""A run of fewer seconds is not compared with its twins."""
ATTEMPTS = 3
"""A fault must show this many times in a row."""

BETAS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1, 1.5, 2)
COMMANDS = (
    *("logz",) * 4,
    "marginals",
    "marginals --pairs edges",
    "sample --count 10 --seed 1",
    "ground-state",
)


@dataclass(frozen=True)
class Job:
    program: Path
    command: str
    model: Path
    beta: float
    memory: int
    """In MiB."""
    time_limit: float = TIME_LIMIT

    def words(self) -> list[str]:
        verb, *options = self.command.split()
        limits = ("--time-limit", f"{self.time_limit:.3g}", "--max-memory", f"{self.memory}M")
        words = (self.program, verb, self.model, *options, "--beta", f"{self.beta:g}", *limits)
        return [*map(str, words), "--threads", "1", "--quiet"]

    def run(self) -> Run:
        return execute(self.words(), statuses=(0, LIMIT_CAME_FIRST), kill_after=HANG)


def find_fault(job: Job, twins: list[Job]) -> str | None:
    try:
        run = job.run()
        if run.seconds > job.time_limit + MOST_OVERRUN:
            return f"took {run.seconds:.1f} s, over its time limit"
        if run.peak_bytes >> 20 > job.memory + MEMORY_ON_TOP:
            return f"took {run.peak_bytes >> 20} MiB, over its memory limit"
        for twin in twins if run.seconds > NOISE else ():
            other = replace(twin, time_limit=run.seconds / TWIN_FACTOR).run()
            if other.reached and other.seconds * TWIN_FACTOR <= run.seconds:
                return (
                    f"took {run.seconds:.1f} s, but {other.seconds:.2f} s "
                    f"on {twin.model.name} at beta {twin.beta:g}"
                )
    except Failed as failure:
        return str(failure)
    return None


def soak_one(program: Path, work: Path, seed: int, index: int) -> str | None:
    """The report of a fault, if there is one. Only then are the model's files kept."""
    rng = Random(f"{seed}-{index}")
    model = random_model(rng)
    stem = f"model-{seed}-{index}"
    job = Job(
        program,
        rng.choice(COMMANDS),
        work / f"{stem}.ising",
        rng.choice(BETAS),
        rng.choice(MEMORY_LIMITS),
    )
    twins = [replace(job, beta=job.beta + 1e-4)]
    labels = list(range(len(model.fields)))
    if rng.random() < 0.3:
        twins.append(replace(job, model=work / f"{stem}-in-order.ising"))
        twins[-1].model.write_text("".join(model.lines(labels)), encoding="utf-8")
        rng.shuffle(labels)
    job.model.write_text("".join(model.lines(labels)), encoding="utf-8")

    for _ in range(ATTEMPTS):
        if (fault := find_fault(job, twins)) is None:
            for twin in twins:
                twin.model.unlink()
            return None
    return f"Model {index} ({model.name}) {fault}:\n    {shlex.join(job.words())}"


def reports(given: argparse.Namespace) -> Iterator[str]:
    pool = ThreadPoolExecutor(given.jobs)
    try:
        soak = partial(soak_one, given.program, given.work, given.seed)
        yield from filter(None, pool.map(soak, range(given.count)))
    finally:
        pool.shutdown(cancel_futures=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m bench.soak", description=__doc__, epilog="Exits with 1 if there is a fault."
    )
    add = parser.add_argument
    add("--program", type=path, default=BUILD / "spinbound", help="the spinbound to run")
    add("--count", type=count, default=5000, help="of models (%(default)s)")
    add("--seed", type=int, default=1, help="which fixes the models (%(default)s)")
    add("--jobs", type=count, default=2, help="runs at once, on one thread each (%(default)s)")
    add("--work", type=path, default=BUILD / "soak", help="where models with a fault are kept")
    given = parser.parse_args()
    if not given.program.is_file():
        parser.error(f"there is no program {given.program}")
    given.work.mkdir(parents=True, exist_ok=True)

    faults = 0
    for report in reports(given):
        print(report, flush=True)
        faults += 1
    print(f"Faults: {faults} in {given.count} models")
    return int(faults > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
