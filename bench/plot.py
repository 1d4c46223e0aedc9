"""Draws time against field strength."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from bench.timing import Timing

COLOURS = ("#0b62a4", "#c4551b")


def save(path: Path, title: str, curves: Mapping[str, Mapping[float, Timing]], cap: float) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for index, (name, curve) in enumerate(curves.items()):
        colour = COLOURS[index]
        done = sorted((sd, timing.seconds) for sd, timing in curve.items() if timing.reached)
        cut = [sd for sd, timing in curve.items() if not timing.reached]
        if curve:
            axes.plot([x for x, _ in done], [y for _, y in done], "o-", color=colour, label=name)
        # The sizes differ so that marks at the same place both show.
        axes.plot(cut, [cap] * len(cut), "^", color=colour, fillstyle="none", ms=6 + 6 * index)
    axes.axhline(cap, color="0.6", linewidth=0.8, linestyle="--", zorder=0)
    axes.plot([], [], "^", color="0.4", fillstyle="none", label=f"not done in {cap:g} s")
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("Standard deviation of the fields (J = 1)")
    axes.set_ylabel("Seconds, whole process")
    axes.set_title(title, loc="left")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right", bbox_to_anchor=(1, 0.92))
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130, format="png")
