"""One line that says what the times were measured on."""

import os
import platform
from pathlib import Path

VECTOR_FLAGS = {"avx512f": "AVX-512", "avx2": "AVX2", "sve": "SVE", "asimd": "NEON"}


def describe() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    flags = facts.get("flags", facts.get("Features", "")).split()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    parts = [
        facts.get("model name", platform.processor() or "unknown processor"),
        f"{cores} logical cores",
        *[name for flag, name in VECTOR_FLAGS.items() if flag in flags][:1],
        f"{memory / 2**30:.0f} GiB",
        f"{platform.system()} {platform.machine()}",
    ]
    return f"Hardware: {', '.join(parts)}."
