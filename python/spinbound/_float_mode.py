"""Keeps the package's own arithmetic in the mode that the proofs need.

Loading a library that was linked with -ffast-math makes the process take tiny numbers for 0. NumPy
would then drop such a coupling, and Python misprint it, before the library could see it.
"""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from spinbound import _core

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def in_default_float_mode(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For whatever users call that handles numbers. Their own mode is restored afterwards."""

    @functools.wraps(function)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _core.FloatMode():
            return function(*arguments, **keywords)

    return guarded
