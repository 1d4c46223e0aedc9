"""Runs the chosen suites. Progress goes to standard error and the tables to standard output."""

import sys
from functools import partial

from bench import beside, hardware, page
from bench.errors import Failed, Missing
from bench.families import join_seeds
from bench.peers import commit
from bench.report import Table
from bench.settings import parse_settings
from bench.suites import SUITES
from bench.timing import LONG_RUN, WARM_UP


def main() -> int:
    settings = parse_settings(list(SUITES), page.cases(page.PAGE.read_text()))
    origin = (
        f"Commit {commit.present()}, with {settings.threads} threads and the seeds "
        f"{', '.join(map(str, settings.seeds))}. {hardware.describe()}"
    )
    print(
        f"{origin}\nWhole-process wall time, with peers interleaved. A first run of under "
        f"{WARM_UP} s only warms up. A run of under {LONG_RUN} s counts as the median of up to "
        f"{settings.repeats}. Over several seeds, a cell gives the median and then the worst.",
        flush=True,
    )
    tables = []
    record = page.Record(origin, {})
    for name in settings.suites:
        table = Table(
            name, partial(settings.selects, name), lambda: beside.take_cells(settings.pairs)
        )
        try:
            SUITES[name](settings, table)
        except (Missing, Failed) as problem:
            table.add_problem("all", problem)
        if table.rows:
            print(f"\n{table.markdown()}", flush=True)
            tables.append(table)
            record.suites[name] = join_seeds(table.rows)
            record.save(settings.work / page.RECORD.name)
    if not tables:
        print("bench: --only matches no case", file=sys.stderr)
        return 2
    return int(any(table.failed for table in tables))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
