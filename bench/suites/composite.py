"""Models that are made of easy pieces should cost about what their pieces do."""

from pathlib import Path

from bench import composites, intervals, models, ours
from bench.process import Run
from bench.report import Row, Table, duration, figure, verdict
from bench.settings import Settings
from bench.timing import Timing, interleave

FACTORS = {"union": 8, "bridge": 8, "clique": 8, "patch": 8, "hub": 30, "long-edges": 30}
"""How many times the time of the plain lattice each kind may take."""
LOG_Z_EPS = 1e-3
MARGINAL_EPS = 1e-4
SAMPLES = 100
SAMPLE_SECONDS = 60


def written(settings: Settings, kind: str, seed: int) -> Path:
    name = f"composite-{kind}-{seed}-{models.digest(Path(composites.__file__))}.ising"
    lines = composites.lines(kind, seed)
    return models.cached(settings.work / name, lambda: (f"{line}\n".encode() for line in lines))


def bounding(settings: Settings, command: str, model: Path) -> Timing:
    if command == "logz":
        return ours.log_z(settings, model, LOG_Z_EPS)
    unchecked = ours.marginals(settings, model, MARGINAL_EPS)

    def job() -> Run:
        result = unchecked.job()
        for interval in ours.read_marginals(result).values() if result.reached else ():
            intervals.check_width(interval, MARGINAL_EPS)
        return result

    return Timing(job, unchecked.repeats)


def measure_bounds(settings: Settings, command: str, kind: str, seed: int) -> Row:
    us, plain = (bounding(settings, command, written(settings, k, seed)) for k in (kind, "plain"))
    interleave(us, plain)
    factor = us.seconds / plain.seconds
    return {
        "Seed": str(seed),
        "Ours": duration(us),
        "Plain": duration(plain),
        "Factor": f"{'' if us.reached else 'over '}{figure(factor)}",
        "Target": f"{FACTORS[kind]}",
        "Result": verdict(us.reached and plain.reached and factor <= FACTORS[kind]),
    }


def measure_samples(settings: Settings, kind: str, seed: int) -> Row:
    model = written(settings, kind, seed)
    options = ("--count", SAMPLES, "--seed", seed, "--time-limit", SAMPLE_SECONDS)
    output = settings.work / "composite.npy"
    us = Timing(lambda: ours.run(settings, "sample", model, *options, "-o", output), 1)
    interleave(us)
    return {
        "Seed": str(seed),
        "Ours": duration(us),
        "Target": f"{SAMPLE_SECONDS} s",
        "Result": verdict(us.reached and us.seconds <= SAMPLE_SECONDS),
    }


def run(settings: Settings, table: Table) -> None:
    table.notes.append(
        f"ln Z to ±{LOG_Z_EPS:g}, all marginals to {MARGINAL_EPS:g}, and {SAMPLES} exact samples. "
        f"The factor is our time over that on the plain {composites.SIDE}x{composites.SIDE} "
        "lattice which each model holds."
    )
    for seed in settings.seeds:
        for command in ("logz", "marginals"):
            for kind in FACTORS:
                table.measure(f"{command}-{kind}", measure_bounds, settings, command, kind, seed)
        for kind in composites.ADDITIONS:
            table.measure(f"samples-{kind}", measure_samples, settings, kind, seed)
