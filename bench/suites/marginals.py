"""The marginals of all spins, against the baseline."""

from bench import intervals, models, ours
from bench.cases import Case, with_seeds
from bench.errors import Failed
from bench.peers import baseline
from bench.report import Row, Table, duration, speedup
from bench.settings import Settings
from bench.timing import interleave

CASES = (
    Case("square-sd5", "square:100x100", field_sd=5, eps=1e-6, speedup=4),
    Case("regular3-sd3", "regular:10000:3", field_sd=3, eps=1e-6, speedup=4),
)


def measure(settings: Settings, case: Case) -> Row:
    model = models.generated(settings, case)
    us = ours.marginals(settings, model, case.eps)
    peer = baseline.marginals(settings, model, case.eps)
    interleave(us, peer)

    found = ours.read_marginals(us.runs[0])
    if len(found) != case.spins:
        raise Failed(f"{len(found)} marginals for {case.spins} spins")
    if us.reached:
        for interval in found.values():
            intervals.check_width(interval, case.eps)
    if peer.runs:
        for spin, theirs in baseline.read_marginals(peer.runs[0]).items():
            intervals.check_overlap(found[spin], theirs, f"the baseline at spin {spin}", 1e-12)

    return {
        "Seed": str(case.seed),
        "eps": f"{case.eps:g}",
        "Ours": duration(us),
        "Baseline": duration(peer),
        **speedup(us, peer, case.speedup),
    }


def run(settings: Settings, table: Table) -> None:
    table.notes.append("All marginals. The ratio is the baseline's time over ours.")
    for case in with_seeds(settings, CASES):
        table.measure(case.name, measure, settings, case)
