"""All that the command line computes, with the same names and defaults.

Each function takes `beta`, which scales the whole log weight, and `pin`, a dict of spins to fix.
Further keywords are `method`, `depth`, `threads`, `time_limit`, `max_memory`, `quiet` and `trace`.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from spinbound import _core
from spinbound._call import AccuracyWarning, Limits, calling, checked_seed, warn_if_short, whole
from spinbound._doubts import warn
from spinbound._float_mode import in_default_float_mode
from spinbound._labels import Labels
from spinbound._model import Model, Pins
from spinbound._results import Check, GroundState, Influence, LogZ, Marginals, Pairs

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _core_of(model: Model, pin: Pins | None) -> _core.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a spinbound.Model, not {type(model).__name__}")
    return (model.pinned(pin) if pin else model)._core


def _indices(model: Model, spins: Any) -> list[int]:
    """Of one label, or of several."""
    is_one = spins in model.labels or isinstance(spins, str) or not isinstance(spins, Iterable)
    return [model.labels.index(label) for label in ([spins] if is_one else spins)]


def _columns(rows: Any) -> dict[str, Any]:
    return dict(zip(("estimate", "lower", "upper"), np.ascontiguousarray(rows.T), strict=True))


@in_default_float_mode
def log_z(
    model: Model,
    eps: float = 1e-3,
    *,
    beta: float = 1.0,
    pin: Pins | None = None,
    confidence: float | None = None,
    seed: int | None = None,
    **limits: Unpack[Limits],
) -> LogZ:
    """Bounds ln Z to a half-width of `eps`, and warns if a limit comes first."""
    with calling(limits, beta, eps, confidence, seed) as call:
        result = _core.log_z(_core_of(model, pin), call)
    warn_if_short(result)
    return LogZ(**result)


@in_default_float_mode
def marginals(
    model: Model,
    eps: float = 1e-4,
    *,
    spins: Iterable[Hashable] | None = None,
    pairs: Literal["edges"] | Iterable[tuple[Hashable, Hashable]] = (),
    beta: float = 1.0,
    pin: Pins | None = None,
    confidence: float | None = None,
    seed: int | None = None,
    **limits: Unpack[Limits],
) -> Marginals:
    """Bounds P(s = +1) for `spins`, by default all, and the mean of s_u s_v for `pairs`.

    `pairs` is a list of pairs of labels, or "edges". That mean is not the connected correlation,
    and in a 0/1 model it is the mean of x_u x_v.

    With a `confidence`, such as 0.99, the bounds may come from samples, and then all hold at once
    with that probability.
    """
    core = _core_of(model, pin)
    if isinstance(pairs, str) and pairs != "edges":
        raise ValueError(f"pairs must be 'edges' or a list of pairs, not {pairs!r}")
    labels = model.labels
    chosen = None if spins is None else _indices(model, spins)
    named = [] if isinstance(pairs, str) else [(labels.index(u), labels.index(v)) for u, v in pairs]
    with calling(limits, beta, eps, confidence, seed) as call:
        result = _core.marginals(core, call, chosen, isinstance(pairs, str), named)
    warn_if_short(result)
    met = float(eps) if result["reached"] and eps is not None else math.inf
    return Marginals(
        _eps=met,
        labels=labels if chosen is None else Labels(labels[i] for i in chosen),
        pairs=Pairs(
            ends=result.pop("ends"), _labels=labels, _eps=met, **_columns(result.pop("pairs"))
        ),
        **_columns(result.pop("spins")),
        **result,
    )


@in_default_float_mode
def sample(
    model: Model,
    count: int = 1,
    *,
    seed: int | None = None,
    eps: float | None = None,
    beta: float = 1.0,
    pin: Pins | None = None,
    **limits: Unpack[Limits],
) -> NDArray[np.int8]:
    """Draws exact, independent samples: one row each, with a column for each of `model.labels`.

    For one model, `beta`, `method`, `max_memory` and build, row k depends only on the seed and k.
    If a limit comes first it warns, and returns fewer rows. Method "weitz", and "glauber" with an
    `eps`, give approximate samples, and warn as well.
    """
    core = _core_of(model, pin)
    rows = np.empty((whole(count, "count", 63), len(model)), np.int8)
    with calling(limits, beta, eps) as call:
        result = _core.sample(core, call, checked_seed(seed), rows)
    warn_if_short(result, f"drew {result['count']} of {count} samples")
    if result["distance"] is not None:
        message = f"these samples are not exact, but within total variation {result['distance']}"
        warn(message, AccuracyWarning)
    return rows if result["reached"] else rows[: result["count"]].copy()


@in_default_float_mode
def ground_state(
    model: Model,
    *,
    beta: float = 1.0,
    pin: Pins | None = None,
    seed: int | None = None,
    **limits: Unpack[Limits],
) -> GroundState:
    """Finds the state of greatest weight, and warns if it cannot prove that it has.

    A search that cannot be proved goes on until `time_limit`. `seed` is the search's; by default 0.
    """
    with calling(limits, beta, seed=seed) as call:
        result = _core.ground_state(_core_of(model, pin), call)
    warn_if_short(result, "this is the best state found, but it is not proved optimal")
    return GroundState(labels=model.labels, **result)


@in_default_float_mode
def check(
    model: Model,
    eps: float = 1e-3,
    *,
    beta: float = 1.0,
    pin: Pins | None = None,
    **limits: Unpack[Limits],
) -> Check:
    """Tells whether a model is easy, and which theorems of Helmuth et al. cover it."""
    with calling(limits, beta, eps) as call:
        result = _core.check(_core_of(model, pin), call)
    warn_if_short(result, "the check is incomplete")
    result["high_degree_spins"] = [model.labels[i] for i in result["high_degree_spins"]]
    return Check(**result)


@in_default_float_mode
def influence(
    model: Model,
    from_: Any = None,
    *,
    to: Any,
    beta: float = 1.0,
    pin: Pins | None = None,
    **limits: Unpack[Limits],
) -> Influence:
    """Bounds how far any change of the spins `from_` can move the distribution of those in `to`.

    Each is one label or several. Without `from_`, `curve` holds the bound at each distance.
    """
    core = _core_of(model, pin)
    source = [] if from_ is None else _indices(model, from_)
    with calling(limits, beta) as call:
        result = _core.influence(core, call, source, _indices(model, to))
    warn_if_short(result, "the bound is valid, but may be loose")
    return Influence(**result)
