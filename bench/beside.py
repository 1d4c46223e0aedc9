"""With `--beside`, each run of ours follows the same run of an earlier commit, in any suite."""

from bench.process import Run
from bench.report import Row, figure, verdict

MOST_SLOWDOWN = 1.1
GRACE = 0.005
"""The seconds by which the start of a process varies."""


def take_cells(pairs: list[tuple[Run, Run]]) -> Row:
    """Judges the runs of one row, ours and the earlier commit's, and empties the list.

    A run that the earlier commit does not finish sets no time to keep to.
    """
    timed = [(now, before) for now, before in pairs if before.reached]
    pairs.clear()
    if not timed:
        return {}
    ours, theirs = (sum(run.seconds for run in side) for side in zip(*timed, strict=True))
    in_time = ours <= MOST_SLOWDOWN * theirs + GRACE * len(timed)
    return {
        "Time over earlier": figure(ours / theirs),
        f"At most {MOST_SLOWDOWN:g}": verdict(in_time and all(now.reached for now, _ in timed)),
    }
