"""Runs one program, and measures its wall time and its peak memory."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.errors import Failed, Refused

BAD_USAGE = 2


@dataclass(frozen=True)
class Run:
    seconds: float
    output: bytes
    reached: bool = True
    """False if a limit came first, so that the whole job takes longer than `seconds`."""
    peak_bytes: int = 0
    """Resident. Linux counts the harness's own peak as the least that a child can have."""
    status: int = 0


def execute(
    command: Sequence[object],
    statuses: Collection[int] = (0,),
    folder: Path | None = None,
    kill_after: float | None = None,
) -> Run:
    words = [str(word) for word in command]
    # With a pipe, the harness would compete with the program for a core.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        try:
            child = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, cwd=folder
            )
        except OSError as error:
            raise Failed(f"{words[0]}: {error.strerror}") from error
        killer = threading.Timer(kill_after or 0, os.kill, (child.pid, signal.SIGKILL))
        try:
            if kill_after is not None:
                killer.start()
            _, status, usage = os.wait4(child.pid, 0)
        except KeyboardInterrupt:
            child.kill()
            child.wait()
            raise
        finally:
            killer.cancel()
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if kill_after is not None and seconds >= kill_after:
            raise Failed(f"hung, and was killed after {kill_after:g} s")
        output.seek(0)
        errors.seek(0)
        if child.returncode not in statuses:
            last_line = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            problem = Refused if child.returncode == BAD_USAGE else Failed
            raise problem(f"{Path(words[0]).name} ended with {child.returncode}: {last_line}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, output.read(), child.returncode == 0, peak, child.returncode)
