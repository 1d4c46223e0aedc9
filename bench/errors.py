"""The two ways in which a case ends without a measurement. The other cases still run."""

from importlib.util import find_spec
from pathlib import Path


class Missing(Exception):
    """A peer or an input is not there."""


class Failed(Exception):
    """A program crashed, or its answer contradicts another. The harness then exits with 1."""


class Refused(Failed):
    """A program ended with status 2, for bad input or usage."""


def require_path(path: Path | None, option: str) -> Path:
    if path is None:
        raise Missing(f"no {option} given")
    if not path.exists():
        raise Missing(f"{path} ({option})")
    return path


def require_module(module: str, package: str) -> None:
    try:
        found = find_spec(module) is not None
    except ModuleNotFoundError:
        found = False
    if not found:
        raise Missing(f"the Python package {package}")
