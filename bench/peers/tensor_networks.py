"""Tensor network codes, in processes of their own. Their times leave out starting and reading."""

import json
import sys
from pathlib import Path

from bench.errors import require_module
from bench.process import Run, execute
from bench.settings import Settings
from bench.timing import Timing


def contraction(settings: Settings, package: str, *arguments: object) -> Timing:
    def job() -> Run:
        require_module(package, package)
        command = [sys.executable, "-m", f"bench.peers.{package}_contract", *arguments]
        run = execute(command, folder=Path(__file__).resolve().parents[2])
        return Run(json.loads(run.output)["seconds"], run.output)

    return Timing(job, settings.peer_repeats)


def quimb(settings: Settings, model: Path, bond: int) -> Timing:
    """Boundary contraction from one side, which estimates ln Z and proves nothing."""
    return contraction(settings, "quimb", model, bond)


def cotengra(settings: Settings, model: Path) -> Timing:
    """A search for a contraction tree, and then its slices."""
    return contraction(settings, "cotengra", model)
