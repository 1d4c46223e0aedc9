"""How a study scales with its workers, and what handing out one row costs."""

import os
import shutil

from bench import ours
from bench.errors import Failed, Missing, require_path
from bench.process import Run, execute
from bench.report import Row, Table, duration, figure, speedup
from bench.settings import Settings
from bench.timing import Timing, interleave

WORK = ("--graph", "square:32x32", "--field", "gaussian:5,6", "--realisations", 300)
TRIVIAL_ROWS = 30_000


def study(settings: Settings, workers: int, over_mpi: bool, *arguments: object) -> Timing:
    rows = settings.work / "study.csv"
    words = ("study", *arguments, "--seed", 1, "-o", rows)

    def job() -> Run:
        rows.unlink(missing_ok=True)
        if not over_mpi:
            return ours.run(settings, *words, threads=workers)
        program = require_path(settings.program, "--program")
        if shutil.which("mpirun") is None or not program.with_name("spinbound-mpi").exists():
            raise Missing("MPI")
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        return execute(["mpirun", *as_root, "--oversubscribe", "-n", workers, program, *words])

    return Timing(job, settings.repeats)


def measure_scaling(settings: Settings, over_mpi: bool) -> Row:
    one, two = study(settings, 1, False, *WORK), study(settings, 2, over_mpi, *WORK)
    interleave(two, one)
    if one.runs[0].output != two.runs[0].output:
        raise Failed("the summaries differ")
    return {"One worker": duration(one), "Two": duration(two), **speedup(two, one, 1.8)}


def measure_hand_out(settings: Settings) -> Row:
    """An upper bound: it includes computing the trivial rows, and the final summary."""
    few, many = (
        study(settings, 4, True, "--graph", "chain:1", "--realisations", n)
        for n in (1, TRIVIAL_ROWS)
    )
    interleave(few, many)
    return {"Result": f"{figure((many.seconds - few.seconds) / TRIVIAL_ROWS * 1e6)} µs a row"}


def run(settings: Settings, table: Table) -> None:
    table.notes.append("600 rows of a 32x32 lattice; and trivial rows on four ranks.")
    table.measure("study-threads", measure_scaling, settings, False)
    table.measure("study-ranks", measure_scaling, settings, True)
    table.measure("study-hand-out", measure_hand_out, settings)
