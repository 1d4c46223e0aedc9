"""The cost of each further exact sample, in sweeps of plain heat-bath Monte Carlo."""

import json
from pathlib import Path

from bench import models, ours
from bench.cases import Case, read_cases, with_seeds
from bench.peers import baseline
from bench.process import Run, execute
from bench.report import Row, Table, duration, figure, verdict
from bench.settings import Settings
from bench.timing import Timing, interleave

MAX_SWEEPS = {"square-1m-sd8": 1.5, "square-1m-sd5": 4.0}
HARD_CASES = ("square-sd2", "cubic-sd6", "regular3-sd2")
HARD_FILES = ("Grids_15", "Segmentation_11")
FEW, MANY = 2, 34


def sample(settings: Settings, model: Path, count: int, repeats: int) -> Timing:
    arguments = ("--count", count, "--seed", 1, "-o", settings.work / "samples.npy")
    return Timing(lambda: ours.run(settings, "sample", model, *arguments), repeats)


def measure_further(settings: Settings, case: Case) -> Row:
    model = models.generated(settings, case)

    def one_sweep() -> Run:
        output = execute([baseline.program(settings), "sweep", model]).output
        return Run(json.loads(output)["seconds_per_sweep"], output)

    few, many = (sample(settings, model, count, settings.repeats) for count in (FEW, MANY))
    sweep = Timing(one_sweep, settings.repeats)
    interleave(few, many, sweep)
    seconds = (many.seconds - few.seconds) / (MANY - FEW)
    row = {"Seed": str(case.seed), "Ours": f"{figure(seconds)} s", "One sweep": duration(sweep)}
    if sweep.missing is not None:
        return row | {"Result": f"missing: {sweep.missing}"}
    sweeps, target = seconds / sweep.seconds, MAX_SWEEPS[case.name]
    result = verdict(many.reached and sweeps <= target)
    return row | {"Sweeps": figure(sweeps), "Target": f"at most {target:g}", "Result": result}


def measure_ten(settings: Settings, source: Case | str) -> Row:
    if isinstance(source, Case):
        model = models.generated(settings, source)
    else:
        model = models.uai(settings, source)
    ten = sample(settings, model, 10, 1)
    interleave(ten)
    seed = str(source.seed) if isinstance(source, Case) else ""
    return {"Seed": seed, "Ours": duration(ten), "Target": "finish", "Result": verdict(ten.reached)}


def run(settings: Settings, table: Table) -> None:
    table.notes.append("Each further sample of a million spins, and ten samples of harder models.")
    for name in HARD_FILES:
        table.measure(name, measure_ten, settings, name)
    for case in with_seeds(settings, read_cases(settings)):
        if case.name in MAX_SWEEPS:
            table.measure(case.name, measure_further, settings, case)
        elif case.name in HARD_CASES:
            table.measure(case.name, measure_ten, settings, case)
