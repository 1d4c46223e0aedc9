"""Checks on the answers: a time counts only if the interval is as narrow as asked, and agrees."""

import json
import math
from collections.abc import Mapping
from typing import NamedTuple

from bench.errors import Failed
from bench.process import Run


class Interval(NamedTuple):
    lower: float
    upper: float

    @property
    def half_width(self) -> float:
        return (self.upper - self.lower) / 2


def from_json(bounds: Mapping[str, float | None]) -> Interval:
    lower, upper = bounds["lower"], bounds["upper"]
    return Interval(-math.inf if lower is None else lower, math.inf if upper is None else upper)


def log_z(run: Run) -> Interval:
    try:
        return from_json(json.loads(run.output)["log_z"])
    except (ValueError, KeyError) as error:
        raise Failed(f"no ln Z in {run.output[:80]!r}") from error


def check_width(ours: Interval, eps: float) -> None:
    if not 0 <= ours.half_width <= eps + math.ulp(ours.lower):
        raise Failed(f"{list(ours)} is said to be within {eps:g}")


def check_overlap(ours: Interval, theirs: Interval, source: str, slack: float) -> None:
    """`slack` allows for the digits that they print. They also ignore rounding, as we do not."""
    slack += 1e-12 * min(abs(ours.lower), abs(ours.upper))
    if not (ours.lower <= theirs.upper + slack and theirs.lower - slack <= ours.upper):
        raise Failed(f"our {list(ours)} misses {list(theirs)} of {source}")
