"""A dimod sampler that draws from the exact Boltzmann distribution, at any treewidth."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np

import spinbound as sb
from spinbound._float_mode import in_default_float_mode

__all__ = ["SpinboundSampler"]


class SpinboundSampler(dimod.Sampler):  # type: ignore[misc]
    """A drop-in for dwave-samplers' `TreeDecompositionSampler`, without its limit on the width.

    The samples have probability exp(-beta * energy) / Z. Narrow models are solved exactly, and
    others to within `eps` if they are in reach; otherwise it warns.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`, as dimod asks for them."""
        own = ("eps", "method", "threads", "time_limit", "max_memory", "quiet")
        return {
            name: ["max_treewidth"] if name == "elimination_order" else []
            for name in ("num_reads", "elimination_order", "beta", "marginals", "seed", *own)
        }

    @property
    def properties(self) -> dict[str, Any]:
        """No width is refused, so `max_treewidth` is the most variables that a model can have."""
        return {"max_treewidth": 10**9}

    @in_default_float_mode
    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        num_reads: int = 1,
        elimination_order: Sequence[Hashable] | None = None,
        beta: float = 1.0,
        marginals: bool = True,
        seed: int | None = None,
        eps: float = 1e-4,
        **limits: Any,
    ) -> dimod.SampleSet:
        """Draws `num_reads` samples. `elimination_order` is ignored, and a negative seed is none.

        `info` holds `log_partition_function` and, with `marginals`, `variable_marginals` (P(v = 1))
        and `interaction_marginals` (P(u = s, v = t) by (s, t)). Each has a twin whose name ends in
        `_bounds`, with (lower, upper) in place of each number. `reached` is whether all met `eps`.
        """
        limits = self.remove_unknown_kwargs(**limits)
        # An order that does not depend on how the model was built, or on the hashes of strings.
        order = sorted(bqm.variables, key=lambda label: (type(label).__name__, repr(label)))
        model = sb.Model.from_dimod(bqm, order)
        seed = None if seed is None or seed < 0 else seed
        rows = sb.sample(model, num_reads, seed=seed, beta=beta, **limits)

        z = sb.log_z(model, eps, beta=beta, **limits)
        info = {
            "log_partition_function": z.estimate,
            "log_partition_function_bounds": (z.lower, z.upper),
            "reached": z.reached and len(rows) == num_reads,
        }
        if marginals:
            # A joint probability adds up as many as three of these.
            found = sb.marginals(model, eps / 3, pairs="edges", beta=beta, **limits)
            info |= _marginal_info(bqm, found) | {"reached": info["reached"] and found.reached}
        return dimod.SampleSet.from_samples_bqm((rows, order), bqm, info=info)


def _marginal_info(bqm: dimod.BinaryQuadraticModel, found: sb.Marginals) -> dict[str, Any]:
    rank = {label: i for i, label in enumerate(bqm.variables)}
    pairs = [tuple(sorted(pair, key=rank.__getitem__)) for pair in bqm.quadratic]
    joints = {(u, v): _joint(found[u], found[v], found.pairs[u, v], bqm.vartype) for u, v in pairs}
    return {
        "variable_marginals": {v: found[v].estimate for v in bqm.variables},
        "variable_marginals_bounds": {v: found[v][1:] for v in bqm.variables},
        "interaction_marginals": {
            pair: {state: p.estimate for state, p in joint.items()}
            for pair, joint in joints.items()
        },
        "interaction_marginals_bounds": {
            pair: {state: p[1:] for state, p in joint.items()} for pair, joint in joints.items()
        },
    }


def _joint(
    u: sb.Bounds, v: sb.Bounds, mean: sb.Bounds, vartype: dimod.Vartype
) -> dict[tuple[int, int], sb.Bounds]:
    """Each joint probability is a constant plus a multiple of each of the three."""
    if vartype is dimod.SPIN:
        signs = ((-1, -1), (1, -1), (-1, 1), (1, 1))
        forms = {(s, t): ((1 - s - t) / 4, s / 2, t / 2, s * t / 4) for s, t in signs}
    else:
        forms = {
            (0, 0): (1, -1, -1, 1),
            (1, 0): (0, 1, 0, -1),
            (0, 1): (0, 0, 1, -1),
            (1, 1): (0, 0, 0, 1),
        }
    joint = {}
    for state, (constant, *factors) in forms.items():
        terms = np.array([u, v, mean]) * np.array(factors)[:, None]
        # The products are exact, and the padding covers three roundings of sums below 4.
        lower = constant + terms[:, 1:].min(axis=1).sum() - 1e-15
        upper = constant + terms[:, 1:].max(axis=1).sum() + 1e-15
        estimate = constant + terms[:, 0].sum()
        joint[state] = sb.Bounds(*np.clip([estimate, lower, upper], 0, 1).tolist())
    return joint
