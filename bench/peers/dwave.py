"""The TreeDecompositionSampler of dwave-samplers, in a process of its own so that it can be cut."""

import json
import signal
import sys
from pathlib import Path

from bench.errors import require_module
from bench.process import Run, execute
from bench.settings import Settings
from bench.timing import Timing


def log_z(settings: Settings, model: Path) -> Timing:
    """Its time is that of the solve alone: not of starting, reading or finding an order."""

    def job() -> Run:
        require_module("dwave.samplers", "dwave-samplers")
        run = execute(
            [sys.executable, "-m", "bench.peers.dwave_solve", model, settings.cap],
            statuses=(0, -signal.SIGALRM),
            folder=Path(__file__).resolve().parents[2],
        )
        seconds = json.loads(run.output)["seconds"] if run.reached else settings.cap
        return Run(seconds, run.output, run.reached)

    return Timing(job, settings.peer_repeats)
