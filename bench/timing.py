"""Repeats rivals in turn, so that a change in the machine's load falls on all of them alike."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field

from bench.errors import Missing
from bench.process import Run

LONG_RUN = 1
"""In seconds. If ours takes longer, nothing is repeated: the seeds show the spread."""

WARM_UP = 2
"""In seconds. A shorter first run is not counted. It pays for cold files and pages, which the
rivals after it find warm."""


@dataclass
class Timing:
    job: Callable[[], Run]
    repeats: int
    runs: list[Run] = field(default_factory=list)
    missing: Missing | None = None

    @property
    def seconds(self) -> float:
        return statistics.median(run.seconds for run in self.runs)

    @property
    def reached(self) -> bool:
        return all(run.reached for run in self.runs)


def interleave(ours: Timing, *others: Timing) -> None:
    """Fills in the runs. A job that meets its limit is not repeated; the others may be missing."""
    timings = (ours, *others)
    rounds = max(timing.repeats for timing in timings)
    if (first := ours.job()).seconds > WARM_UP:
        ours.runs.append(first)
    for turn in range(rounds):
        for timing in timings:
            # A job with fewer repeats has them spread over the rounds.
            due = len(timing.runs) * rounds <= turn * timing.repeats
            if due and timing.reached and timing.missing is None:
                try:
                    timing.runs.append(timing.job())
                except Missing as missing:
                    if timing is ours:
                        raise
                    timing.missing = missing
        if ours.seconds > LONG_RUN:
            return
