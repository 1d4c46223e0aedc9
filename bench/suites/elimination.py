"""Exact ln Z of models from the UAI competitions, against dwave-samplers."""

import json

from bench import intervals, models, ours
from bench.intervals import Interval
from bench.peers import dwave
from bench.report import Row, Table, duration, speedup
from bench.settings import Settings
from bench.timing import interleave

MODELS = ("Grids_15", "Grids_16", "DBN_11", "DBN_14")
EPS = 1e-6
TARGET = 20


def measure(settings: Settings, name: str) -> Row:
    model = models.uai(settings, name)
    us = ours.log_z(settings, model, EPS, "--method", "eliminate")
    peer = dwave.log_z(settings, model)
    interleave(us, peer)

    order = ""
    for answer in (json.loads(run.output) for run in peer.runs if run.reached):
        theirs = Interval(answer["log_z"], answer["log_z"])
        intervals.check_overlap(intervals.log_z(us.runs[0]), theirs, "dwave-samplers", 1e-8)
        order = answer["order"]

    row = {"Ours": duration(us), "dwave-samplers": duration(peer), "Its order": order}
    return row | speedup(us, peer, TARGET)


def run(settings: Settings, table: Table) -> None:
    table.notes.append(
        "Our whole process against the solve alone of `TreeDecompositionSampler`, with one read, "
        "no marginals, and the order that needs the fewest table entries."
    )
    for name in MODELS:
        table.measure(name, measure, settings, name)
