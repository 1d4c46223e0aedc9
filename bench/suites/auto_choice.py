"""Whether `--method auto` is about as good as the best single method, on every kind of model."""

import json
import sys
from dataclasses import dataclass

from bench import intervals, ours, zoo
from bench.errors import Failed, Missing, Refused
from bench.intervals import Interval
from bench.report import Row, Table, figure, verdict
from bench.settings import Settings
from bench.zoo import Specimen

SINGLE_METHODS = {
    "logz": ("walk", "eliminate", "slices", "cutset", "sweep", "mini-buckets"),
    "marginals": ("walk", "eliminate", "slices", "cutset", "sweep"),
    "sample": ("walk", "eliminate", "slices", "sweep", "glauber"),
}
EPS = {"logz": 1e-3, "marginals": 1e-4}
SAMPLES = 20
FACTOR = 2
"""How many times worse than the best single method auto may be."""
GRACE = 0.1
"""The seconds that auto may take beyond that."""
MAX_OVERRUN = 0.5
"""The seconds by which any run may pass its limit."""


class Unreadable(Exception):
    """The program refuses a file of the data folder."""


@dataclass(frozen=True)
class Outcome:
    method: str
    limit: float
    """The time limit of this run."""
    seconds: float
    """Spent solving, as the program reports it."""
    reached: bool
    bounds: list[Interval]
    """On ln Z or on each marginal; none for samples."""
    samples: int | None
    """How many were drawn; None for bounds."""

    @property
    def half_width(self) -> float:
        return max((interval.half_width for interval in self.bounds), default=0)

    def __str__(self) -> str:
        time = f"{figure(self.seconds)} s"
        if self.reached:
            return time
        got = f"±{self.half_width:.2g}" if self.samples is None else f"{self.samples} of {SAMPLES}"
        return f"{got} in {time}"


def solve(settings: Settings, model: Specimen, command: str, method: str, limit: float) -> Outcome:
    output = settings.work / "auto-result.json"
    goal = ("--eps", EPS[command]) if command in EPS else ("--count", SAMPLES, "--seed", 1)
    options = ("--method", method, "--time-limit", limit, "--json", "--timing", "-o", output)
    output.unlink(missing_ok=True)
    ours.run(settings, command, model.file(), *model.flags, *goal, *options)
    try:
        result = json.loads(output.read_bytes())
        rows = [result["log_z"]] if command == "logz" else result.get("marginals", [])
        bounds = [intervals.from_json(row) for row in rows]
        samples = len(result["samples"]) if command == "sample" else None
        outcome = Outcome(method, limit, result["seconds"], result["reached"], bounds, samples)
    except (OSError, ValueError, KeyError) as error:
        raise Failed(f"no result from {method}: {error!r}") from error
    if outcome.reached:
        for interval in bounds:
            intervals.check_width(interval, EPS[command])
    return outcome


def next_limit(settings: Settings, earlier: list[Outcome]) -> float:
    """A method that is slower than one that has finished cannot be the best."""
    finished = (1.1 * outcome.seconds + 0.01 for outcome in earlier if outcome.reached)
    return min([settings.time_limit, *finished])


def check_agreement(outcomes: list[Outcome]) -> None:
    if len({len(outcome.bounds) for outcome in outcomes}) > 1:
        raise Failed("the methods give different numbers of intervals")
    for index, found in enumerate(zip(*(outcome.bounds for outcome in outcomes), strict=True)):
        if max(interval.lower for interval in found) > min(interval.upper for interval in found):
            each = (f"{outcome.method} {list(outcome.bounds[index])}" for outcome in outcomes)
            raise Failed(f"no overlap at interval {index}: {'; '.join(each)}")


def shortfall(auto: Outcome, single: Outcome) -> str | None:
    """How auto falls behind this method by more than is allowed, if it does."""
    if single.reached:
        in_time = auto.reached and auto.seconds <= FACTOR * single.seconds + GRACE
        return None if in_time else f"slower than {single.method}"
    if auto.reached:
        return None
    if auto.samples is not None and single.samples is not None:
        enough = auto.samples >= single.samples / FACTOR - 1
        return None if enough else f"fewer than {single.method}"
    return None if auto.half_width <= FACTOR * single.half_width else f"wider than {single.method}"


def judge(auto: Outcome, singles: list[Outcome]) -> str:
    rivals = [single for single in singles if single.reached] or singles
    faults = [fault for rival in rivals if (fault := shortfall(auto, rival))]
    faults += [
        f"{outcome.method} passed its limit by {figure(outcome.seconds - outcome.limit)} s"
        for outcome in (auto, *singles)
        if outcome.seconds > outcome.limit + MAX_OVERRUN
    ]
    return f"{verdict(False)}: {'; '.join(faults)}" if faults else verdict(True)


def measure(settings: Settings, model: Specimen, command: str) -> Row:
    try:
        auto = solve(settings, model, command, "auto", settings.time_limit)
    except Refused as refusal:
        if model.seed is None:
            raise Unreadable(str(refusal)) from refusal
        raise
    singles: list[Outcome] = []
    cells = []
    for method in SINGLE_METHODS[command]:
        limit = next_limit(settings, [auto, *singles])
        try:
            singles.append(solve(settings, model, command, method, limit))
            cells.append(f"{method} {singles[-1]}")
        except Refused as refusal:
            unknown = "--method" in str(refusal)
            cells.append(f"{method} {'missing' if unknown else 'refuses'}")
    allowed = min((FACTOR * one.seconds + GRACE for one in singles if one.reached), default=0)
    if not auto.reached and allowed > auto.limit:
        auto = solve(settings, model, command, "auto", allowed)
    check_agreement([auto, *singles])
    return {
        "Seed": "" if model.seed is None else str(model.seed),
        "Auto": str(auto),
        "Single methods": "; ".join(cells),
        "Result": judge(auto, singles),
    }


def measure_each(settings: Settings, table: Table, model: Specimen) -> None:
    try:
        for command in SINGLE_METHODS:
            table.measure(f"{model.name}/{command}", measure, settings, model, command)
    except Unreadable as refusal:
        table.notes.append(f"Skipped {model.name}: {refusal}")
        print(f"{table.suite}: {table.notes[-1]}", file=sys.stderr)


def run(settings: Settings, table: Table) -> None:
    table.notes.append(
        f"Seconds of solving to reach ±{EPS['logz']:g} on ln Z, ±{EPS['marginals']:g} on every "
        f"marginal or {SAMPLES} samples, or else what {settings.time_limit:g} s gave. Once a "
        f"method has finished, later ones get about its time. Auto may take {FACTOR} times the "
        f"best time plus {GRACE:g} s, or if no method finishes be {FACTOR} times as far off."
    )
    for model in zoo.generated(settings):
        measure_each(settings, table, model)
    try:
        files, others = zoo.data_files(settings)
    except Missing as missing:
        if table.selects("data"):
            table.add_problem("data", missing)
        return
    if others:
        table.notes.append(f"Skipped {len(others)} files of results, evidence and observations.")
    for model in files:
        measure_each(settings, table, model)
