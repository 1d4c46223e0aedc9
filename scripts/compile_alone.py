"""Checks that each C++ file of the library and the command compiles by itself.

    python scripts/compile_alone.py BUILD_FOLDER [--jobs N] [FILE...]

Unity builds and precompiled headers hide a missing include, until someone builds without them. The
flags come from the folder's compile_commands.json, which must have been made without precompiled
headers. Only the syntax is checked, and a header that some file includes first is checked by that.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARY, COMMAND, PUBLIC = ROOT / "src", ROOT / "cli", ROOT / "include"
KERNELS = LIBRARY / "base/linear/kernels"

Command = list[str]


def commands_by_source(build: Path) -> dict[Path, Command]:
    """The compiler and its flags for each source, which may be one of many in a unit."""
    commands = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        if any("cmake_pch" in word for word in words):
            sys.exit(f"configure {build} with -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON")
        unit = Path(entry["file"])
        members = re.findall(r'^#include "(.*\.cpp)"', unit.read_text(), re.MULTILINE)
        for source in members if unit.parent.name == "Unity" else [unit]:
            commands[Path(source).resolve()] = words[: words.index("-o")]
    return commands


def command_for(file: Path, commands: dict[Path, Command]) -> Command:
    library = commands[LIBRARY / "model/model.cpp"]
    if file.is_relative_to(PUBLIC):  # A user has none of our other folders and libraries.
        return [library[0], "-std=c++20", f"-I{PUBLIC}"]
    if file.suffix == ".cpp":
        return commands[file]
    if file.is_relative_to(KERNELS):  # Only they have Eigen.
        return commands[KERNELS.with_suffix(".cpp")]
    return commands[COMMAND / "job.cpp"] if file.is_relative_to(COMMAND) else library


def first_include(file: Path) -> Path | None:
    """The header that a file opens with, before any other code or directive."""
    found = re.match(r'(?:\s|//.*\n|#pragma once)*#include "(.*)"', file.read_text())
    if not found:
        return None
    return next((f / found[1] for f in (file.parent, LIBRARY) if (f / found[1]).exists()), None)


def all_files() -> list[Path]:
    files = {file for folder in (LIBRARY, COMMAND, PUBLIC) for file in folder.rglob("*.[ch]pp")}
    return sorted(files - {first_include(file) for file in files if file.suffix == ".cpp"})


def errors_of(file: Path, command: Command) -> str:
    result = subprocess.run(
        [*command, "-fsyntax-only", "-O0", "-w", "-x", "c++", str(file)],
        capture_output=True,
        text=True,
        check=False,
    )
    return f"{file} does not compile alone:\n{result.stderr}" if result.returncode else ""


def main() -> None:
    parser = argparse.ArgumentParser(description="Compiles each C++ file by itself.")
    parser.add_argument("build", type=Path)
    parser.add_argument("files", type=Path, nargs="*", help="by default, all")
    parser.add_argument("--jobs", type=int, default=0, help="0 for every core")
    arguments = parser.parse_intermixed_args()
    commands = commands_by_source(arguments.build)
    files = [file.resolve() for file in arguments.files] or all_files()
    with ThreadPoolExecutor(arguments.jobs or os.cpu_count()) as pool:
        errors = "".join(pool.map(lambda f: errors_of(f, command_for(f, commands)), files))
    sys.exit(errors or 0)


if __name__ == "__main__":
    main()
