"""Whatever is printed with a ± or as a gap encloses the truth, read as exact decimals."""

import itertools
import json
import re
import subprocess
import sys
from decimal import Decimal, localcontext

import numpy as np
import pytest

import spinbound as sb


def command(*words):
    return subprocess.check_output([sys.executable, "-m", "spinbound", *map(str, words)], text=True)


def log_weights(text):
    """Of every state of the model in an .ising file, in decimals."""
    terms = [line.split() for line in text.splitlines() if line[:2] in ("h ", "J ")]
    spins = sorted({label for term in terms for label in term[1:-1]})
    for values in itertools.product((-1, 1), repeat=len(spins)):
        s = dict(zip(spins, values, strict=True))
        yield sum(Decimal(float(t[-1])) * int(np.prod([s[v] for v in t[1:-1]])) for t in terms)


def test_a_studys_summary_encloses_the_mean_of_the_true_values(tmp_path):
    rows, summary = tmp_path / "rows.csv", tmp_path / "summary.csv"
    study = ["study", "--graph", "square:3x3", "--field", "gaussian:4,5", "--realisations", 3]
    study += ["--seed", 1, "-o", rows, "--summary", summary]
    printed = re.findall(r"log_z +(\S+) +± \S+ +± (\S+)", command(*study))
    stored = re.findall(r"log_z,(.*),.*,(.*)", summary.read_text())
    keys = json.loads(command(*study, "--json"), parse_float=Decimal)["summary"]
    given = [(key["mean"], key["numerical_error"]) for key in keys if key["observable"] == "log_z"]
    for point, field in enumerate(["gaussian:4", "gaussian:5"]):
        with localcontext() as context:
            context.prec = 50
            truth = Decimal(0)
            for seed in sb.load_study(rows).rows["seed"][point::2]:
                model = command(
                    "generate", "--graph", "square:3x3", "--field", field, "--seed", seed
                )
                truth += sum(weight.exp() for weight in log_weights(model)).ln() / 3
            for mean, error in (printed[point], stored[point], given[point]):
                assert abs(Decimal(mean) - truth) <= Decimal(error) < Decimal("1e-12")


@pytest.mark.parametrize("seed", range(3))
def test_a_ground_states_gap_reaches_the_best_weight(seed, tmp_path):
    model = tmp_path / "m.ising"
    model.write_text(
        command("generate", "--graph", "square:3x3", "--field", "gaussian:900", "--seed", seed)
    )
    found = json.loads(command("ground-state", model, "--json"), parse_float=Decimal)
    with localcontext() as context:
        context.prec = 80
        best = max(log_weights(model.read_text()))
        assert found["log_weight"] + found["gap"] >= best and found["upper"] >= best


def test_the_repr_of_marginals_encloses_them():
    p = sb.marginals(sb.Model({("a", "b"): 1.0}, {"a": 0.5}), pairs="edges")
    for table in (p, p.pairs):
        with np.printoptions(formatter={"float": "{:.2f}".format}):
            values, radius = re.search(r"\[(.*)\] ± ([\d.e-]+)", repr(table)).groups()
        for value, lower, upper in zip(values.split(), table.lower, table.upper, strict=True):
            assert Decimal(value) - Decimal(radius) <= Decimal(lower)
            assert Decimal(value) + Decimal(radius) >= Decimal(upper)
        assert float(radius) < 1e-12


@pytest.mark.parametrize("eps", ["1e-9", "0.00125"])
def test_what_was_reached_is_printed_within_eps(eps, tmp_path):
    model = tmp_path / "m.ising"
    command(
        "generate", "--graph", "square:30x30", "--field", "gaussian:6", "--seed", 1, "-o", model
    )
    for query in ("logz", "marginals"):
        text = command(query, model, "--eps", eps, "--method", "walk")
        radii = re.findall(r"(?:±|half-width of) (\S+)", text)
        ranges = re.findall(r"\[(\S+), (\S+)\]", text)
        assert max(map(Decimal, radii)) <= Decimal(eps)
        assert max(Decimal(upper) - Decimal(lower) for lower, upper in ranges) <= 2 * Decimal(eps)
    found = sb.marginals(sb.read(model), float(eps), method="walk", pairs="edges")
    for table in (found, found.pairs):
        assert Decimal(re.search(r"± ([\d.e-]+)", repr(table))[1]) <= Decimal(eps)
