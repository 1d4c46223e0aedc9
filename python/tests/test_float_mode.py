"""Results are the same when another library has changed the floating-point mode."""

import ctypes
import math
import pickle
import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import pytest

import spinbound as sb

# Where glibc's fenv_t keeps the control register, and its bits to flush to zero and round upward.
REGISTERS = {"x86_64": (7, 0x8040 | 0x4000), "aarch64": (0, 0x1000000 | 0x400000)}
pytestmark = pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc" or platform.machine() not in REGISTERS,
    reason="the test sets the mode through glibc",
)

H, J, BETA = 1e-309, 2e-309, 1e308
LOG_Z = math.log(4 * math.cosh(H * BETA) * math.cosh(J * BETA))


@contextmanager
def foreign_mode() -> Iterator[None]:
    libm = ctypes.CDLL("libm.so.6")
    saved, changed = (ctypes.c_uint32 * 8)(), (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    libm.fegetenv(changed)
    word, bits = REGISTERS[platform.machine()]
    changed[word] |= bits
    libm.fesetenv(changed)
    try:
        yield
        assert sys.float_info.min / 2 == 0, "the caller's mode was not restored"
    finally:
        libm.fesetenv(saved)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sb.Model({("a", "b"): J}, {"a": H}),
        lambda: sb.Model.from_matrix([[H, J], [J, 0]], diagonal="fields"),
        lambda: sb.Model.from_sparse([[0, J], [0, 0]], [H, 0]),
        lambda: sb.Model.from_rbm([[J]], [H], binary=False),
        lambda: pickle.loads(pickle.dumps(sb.Model.from_grid([H, 0], J))),
    ],
)
def test_tiny_terms_count(make: Callable[[], sb.Model]) -> None:
    with foreign_mode():
        z = sb.log_z(make(), beta=BETA)
    assert z.lower - 1e-14 <= LOG_Z <= z.upper + 1e-14
    assert z.upper - z.lower < 1e-9


def test_results_are_the_same_to_the_bit() -> None:
    def results() -> tuple[object, ...]:
        model = sb.generate("square:3x3", coupling=0.1, field="gaussian:0.3", seed=1)
        rows = sb.sample(model, 20, seed=1)
        study = sb.study("square:3x3", field="gaussian:1", realisations=2, seed=1)
        p = sb.marginals(model)
        return sb.log_likelihood(model, rows), p.lower.tobytes(), repr(p), study.summary.tobytes()

    with foreign_mode():
        found = results()
    assert found == results()


def test_the_mode_is_restored_after_an_error() -> None:
    with foreign_mode(), pytest.raises(ValueError, match="nan"):
        sb.Model(fields={"a": np.nan})
