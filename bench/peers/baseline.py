"""The baseline: a best-first walk tree on one thread, with no elimination and no rounding."""

import json
from dataclasses import replace
from pathlib import Path

from bench import intervals
from bench.errors import require_path
from bench.intervals import Interval
from bench.models import digest
from bench.process import Run, execute
from bench.settings import Settings
from bench.timing import Timing


def program(settings: Settings) -> Path:
    given = require_path(settings.baseline, "--baseline")
    if given.suffix not in (".cc", ".cpp"):
        return given
    compiled = settings.work / f"baseline-{digest(given)}"
    if not compiled.exists():
        execute(["g++", "-std=c++20", "-O2", "-o", compiled, given])
    return compiled


def log_z(settings: Settings, model: Path, eps: float, cap: float) -> Timing:
    def job() -> Run:
        run = execute([program(settings), "logz", model, eps, cap])
        intervals.log_z(run)
        return replace(run, reached=json.loads(run.output)["reached"])

    return Timing(job, settings.peer_repeats)


def check_log_z(ours: Timing, baseline: Timing) -> None:
    for run in baseline.runs:
        theirs = intervals.log_z(run)
        intervals.check_overlap(intervals.log_z(ours.runs[0]), theirs, "the baseline", 1e-9)


def marginals(settings: Settings, model: Path, eps: float) -> Timing:
    def job() -> Run:
        run = execute([program(settings), "marginals", model, eps, settings.cap])
        widest = max(interval.half_width for interval in read_marginals(run).values())
        return replace(run, reached=widest <= eps + 1e-12)

    return Timing(job, settings.peer_repeats)


def read_marginals(run: Run) -> dict[str, Interval]:
    rows = (line.split(",") for line in run.output.decode().splitlines()[1:])
    return {spin: Interval(float(lower), float(upper)) for spin, lower, upper in rows}
