"""quimb's boundary contraction from one side, which estimates ln Z and proves nothing."""

import json
import sys
from pathlib import Path

from bench.errors import require_module
from bench.process import Run, execute
from bench.settings import Settings
from bench.timing import Timing


def log_z(settings: Settings, model: Path, bond: int) -> Timing:
    """Its time is that of the contraction alone: not of starting, or of building the network."""

    def job() -> Run:
        require_module("quimb", "quimb")
        command = [sys.executable, "-m", "bench.peers.quimb_contract", model, bond]
        run = execute(command, folder=Path(__file__).resolve().parents[2])
        return Run(json.loads(run.output)["seconds"], run.output)

    return Timing(job, settings.peer_repeats)
