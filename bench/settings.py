"""The command line of the harness."""

import argparse
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"


@dataclass(frozen=True)
class Settings:
    program: Path
    kernels: Path
    baseline: Path | None
    cases: Path | None
    make_model: Path | None
    data: Path | None
    work: Path
    plot: Path
    suites: list[str]
    patterns: list[str]
    seeds: list[int]
    threads: int
    repeats: int
    peer_repeats: int
    cap: float
    sweep_cap: float
    time_limit: float

    def selects(self, case: str) -> bool:
        return not self.patterns or any(fnmatchcase(case, pattern) for pattern in self.patterns)


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


def integers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def path(text: str) -> Path:
    return Path(text).expanduser().absolute()


def parse_settings(suites: list[str]) -> Settings:
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        description="Time spinbound beside its peers.",
        epilog="Exits with 1 if a program fails or two answers disagree. A target that is not met "
        "and a peer that is missing are only reported.",
    )
    add = parser.add_argument
    add("--program", type=path, default=BUILD / "spinbound", help="the spinbound to time")
    add("--kernels", type=path, default=BUILD / "bench/spinbound_kernels", help="its kernels")
    add("--baseline", type=path, help="a program or a .cc file (baseline.cc beside the cases)")
    add("--cases", type=path, help="the table of ln Z cases")
    add("--make-model", type=path, help="writes the models (make_model.py beside the cases)")
    add("--data", type=path, help="the folder of other people's models, or its uai/ folder")
    add("--work", type=path, default=BUILD / "bench-work", help="where models are cached")
    add("--plot", type=path, help="the sweep's PNG (field-strength.png in the work folder)")
    add("--only", default="", help=f"suites ({', '.join(suites)}) and case globs, with commas")
    add("--seeds", type=integers, default=[], help="as 1,2,3 (each case's own)")
    add("--threads", type=count, default=2, help="for spinbound (%(default)s)")
    add("--repeats", type=count, default=5, help="runs of spinbound (%(default)s)")
    add("--peer-repeats", type=count, help="runs of a peer (3, or --repeats if fewer)")
    add("--cap", type=seconds, default=120, help="seconds for a run of a peer (%(default)s)")
    add("--sweep-cap", type=seconds, default=10, help="seconds for a sweep's run (%(default)s)")
    add("--time-limit", type=seconds, default=5, help="for a run in the auto suite (%(default)s)")
    given = parser.parse_args()

    if given.cases is not None:
        given.baseline = given.baseline or given.cases.with_name("baseline.cc")
        given.make_model = given.make_model or given.cases.with_name("make_model.py")
    given.plot = given.plot or given.work / "field-strength.png"
    given.peer_repeats = given.peer_repeats or min(3, given.repeats)
    given.work.mkdir(parents=True, exist_ok=True)
    only = vars(given).pop("only").replace(",", " ").split()
    return Settings(
        suites=[suite for suite in suites if suite in only] or suites,
        patterns=[word for word in only if word not in suites],
        **vars(given),
    )
