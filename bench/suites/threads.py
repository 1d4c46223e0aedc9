"""Two threads against one, on the large cases of the table."""

from bench import models, ours
from bench.cases import Case, read_cases, with_seeds
from bench.errors import Failed
from bench.report import Row, Table, duration, speedup
from bench.settings import Settings
from bench.timing import interleave

LEAST_SPINS = 1_000_000
TARGET = 1.7


def measure(settings: Settings, case: Case) -> Row:
    model = models.generated(settings, case)
    one = ours.log_z(settings, model, case.eps, threads=1)
    two = ours.log_z(settings, model, case.eps, threads=2)
    interleave(two, one)
    if len({run.output for run in one.runs + two.runs if run.reached}) > 1:
        raise Failed("the output differs between runs")
    return {
        "Seed": str(case.seed),
        "One thread": duration(one),
        "Two threads": duration(two),
        "Output": "identical" if one.reached and two.reached else "cut short",
        **speedup(two, one, TARGET),
    }


def run(settings: Settings, table: Table) -> None:
    table.notes.append("ln Z. The ratio is the time on one thread over that on two.")
    for case in with_seeds(settings, read_cases(settings)):
        if case.spins >= LEAST_SPINS:
            table.measure(case.name, measure, settings, case)
