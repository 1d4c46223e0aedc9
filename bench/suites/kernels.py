"""The inner loops on their own, as kernels.cpp times them with Google Benchmark."""

import json

from bench.errors import Failed, require_path
from bench.process import execute
from bench.report import Row, Table, figure, verdict
from bench.settings import Settings


def measure(settings: Settings, name: str) -> Row:
    options = [f"--benchmark_filter=^{name}$", "--benchmark_format=json"]
    result = json.loads(execute([settings.kernels, *options]).output)["benchmarks"][0]
    if result.get("error_occurred"):
        raise Failed(result["error_message"])
    rate, goal = result["items_per_second"], result.get("goal")
    row = {"Items": result["label"], "Millions a second": figure(rate / 1e6)}
    if goal is None:
        return row
    return row | {"Goal": figure(goal / 1e6), "Result": verdict(rate >= goal)}


def run(settings: Settings, table: Table) -> None:
    table.notes.append("One thread, in process.")
    program = require_path(settings.kernels, "--kernels")
    for name in execute([program, "--benchmark_list_tests"]).output.decode().split():
        table.measure(name, measure, settings, name)
