"""Reproduces the paper's two main theorems, and shows how far past them the same idea reaches.

    python examples/main_theorems.py [--program build/spinbound] [-o theorems.png] [--quick]

With fields as strong as the theorems ask, the published algorithm (--method weitz) certifies ln Z
in time polynomial in n and 1/eps: on a graph of bounded degree, and on G(n, d/n). The last panel
weakens the fields until each method stops certifying. Needs matplotlib.
"""

import argparse
import json
import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

FAMILIES: dict[str, Callable[[int], str]] = {
    "square lattice": lambda n: f"square:{math.isqrt(n)}",
    "G(n, 3/n)": lambda n: f"gnp:{n}:3",
}
EPS = 1e-2


@dataclass
class Lab:
    program: str
    model: Path
    time_limit: float

    def run(self, *arguments: object) -> dict[str, Any]:
        command = [self.program, *map(str, arguments), str(self.model), "--json", "--quiet"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 3):
            raise RuntimeError(done.stderr)
        result: dict[str, Any] = json.loads(done.stdout)
        return result

    def generate(self, graph: str, deviation: float) -> None:
        recipe = ["--graph", graph, "--field", f"gaussian:{deviation}", "--seed", "1"]
        subprocess.run([self.program, "generate", *recipe, "-o", self.model], check=True)

    def theorem_deviation(self, graph: str) -> float:
        self.generate(graph, 1e6)
        return float(self.run("check")["theorem_field_sd"])

    def seconds(self, method: str, eps: float) -> float:
        """To certify the current model; NaN if the time limit comes first."""
        start = time.perf_counter()
        result = self.run("logz", "--method", method, "--eps", eps, "--time-limit", self.time_limit)
        return time.perf_counter() - start if result["reached"] else math.nan

    def weakest_certified(self, graph: str, method: str, steps: int) -> float:
        """By bisection on the logarithm of the deviation."""
        failed, certified = 0.5, 512.0
        for _ in range(steps):
            middle = math.sqrt(failed * certified)
            self.generate(graph, middle)
            if math.isnan(self.seconds(method, EPS)):
                failed = middle
            else:
                certified = middle
        return certified


def draw(lab: Lab, quick: bool) -> Any:
    sizes = [1_000, 4_000] if quick else [4_000, 16_000, 64_000, 256_000, 1_024_000]
    accuracies = [1e-1, 1e-3] if quick else [10.0**-k for k in range(7)]
    figure, (by_size, by_eps, by_field) = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
    for row, (name, graph_of) in enumerate(FAMILIES.items()):
        strong = lab.theorem_deviation(graph_of(sizes[0]))
        times = []
        for n in sizes:
            lab.generate(graph_of(n), strong)
            times.append(lab.seconds("weitz", EPS))
        by_size.loglog(sizes, times, "o-", label=name)

        lab.generate(graph_of(sizes[len(sizes) // 2]), strong)
        times = [lab.seconds("weitz", eps) for eps in accuracies]
        by_eps.loglog([1 / eps for eps in accuracies], times, "o-", label=name)

        deviations = {"theorem": strong}
        for method in ("weitz", "auto"):
            deviations[method] = lab.weakest_certified(
                graph_of(sizes[0]), method, 2 if quick else 6
            )
        labels = [f"{name}: {what}" for what in deviations]
        bars = by_field.barh(labels, list(deviations.values()), color=f"C{row}", log=True)
        by_field.bar_label(bars, fmt=" %.4g")
        print(name, ", ".join(f"{what} {value:.4g}" for what, value in deviations.items()))

    by_size.set(xlabel="spins", ylabel="seconds", title=f"Published algorithm, eps = {EPS}")
    by_eps.set(xlabel="1 / eps", ylabel="seconds", title=f"{sizes[len(sizes) // 2]:,} spins")
    by_field.set(xlabel="field deviation", title="Weakest fields certified", xlim=(1, 1e6))
    by_field.invert_yaxis()
    by_eps.sharey(by_size)
    by_eps.autoscale(axis="y")
    by_size.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description="Reproduce the paper's main theorems.")
    parser.add_argument("--program", default="build/spinbound")
    parser.add_argument("-o", "--output", default="theorems.png")
    parser.add_argument("--quick", action="store_true", help="a few small models only")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(arguments.program, Path(folder, "model.ising"), 0.3 if arguments.quick else 3)
        draw(lab, arguments.quick).savefig(arguments.output, dpi=100)


if __name__ == "__main__":
    main()
