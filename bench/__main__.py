"""Runs the chosen suites. Progress goes to standard error and the tables to standard output."""

import sys

from bench import beside, hardware
from bench.errors import Failed, Missing
from bench.report import Table
from bench.settings import parse_settings
from bench.suites import SUITES, USUAL


def main() -> int:
    settings = parse_settings(list(SUITES), USUAL)
    print(hardware.describe())
    print(
        f"Whole-process wall time on {settings.threads} threads. Medians of up to "
        f"{settings.repeats} runs of ours and {settings.peer_repeats} of a slow peer, interleaved. "
        "Over several seeds, a cell gives the median and then the worst.",
        flush=True,
    )
    tables = []
    for name in settings.suites:
        table = Table(name, settings.selects, lambda: beside.take_cells(settings.pairs))
        try:
            SUITES[name](settings, table)
        except (Missing, Failed) as problem:
            table.add_problem("all", problem)
        if table.rows:
            print(f"\n{table.markdown()}", flush=True)
            tables.append(table)
    if not tables:
        print("bench: --only matches no case", file=sys.stderr)
        return 2
    return int(any(table.failed for table in tables))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
