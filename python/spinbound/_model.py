"""Models, from whatever holds them."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spinbound import _core
from spinbound._arrays import Floats, Integers, as_edges, as_floats, grid_edges, matrix_edges
from spinbound._core import Model as Core
from spinbound._labels import GridLabels, Labels

Pins = Mapping[Any, int]


def _build(
    labels: Labels, fields: Floats, edges: Integers, couplings: Floats, offset: float, binary: bool
) -> Core:
    for spin in np.flatnonzero(np.isnan(fields))[:1]:
        raise ValueError(f"the field of spin {labels[spin]!r} is nan")
    for edge in np.flatnonzero((edges < 0).any(axis=1) | (edges >= len(labels)).any(axis=1))[:1]:
        raise ValueError(f"edge {edges[edge].tolist()} names a spin outside 0 to {len(labels) - 1}")
    for edge in np.flatnonzero(~np.isfinite(couplings))[:1]:
        u, v = (labels[end] for end in edges[edge])
        raise ValueError(f"the coupling of {u!r} and {v!r} must be finite, not {couplings[edge]}")
    u_ends, v_ends = np.ascontiguousarray(edges.T)
    constant = float(as_floats(offset, "the offset", ()))
    return _core.from_arrays(fields, u_ends, v_ends, couplings, constant, binary)


class Model:
    """An Ising model, which never changes once it is made.

        weight(s) = exp(beta * (offset + sum J_uv s_u s_v + sum h_v s_v)),    s_v = -1 or +1

    Args:
        couplings: J by pair of labels; positive is ferromagnetic. Labels are any hashables.
            (u, v) and (v, u) add up.
        fields: h by label. A field of plus or minus infinity is a pin.
        offset: A constant in the log weight.
        pin: The spins that are fixed, each to -1 or +1.

    The spins are in order of first appearance: in `fields`, then in `couplings`.
    """

    _core: Core
    _labels: Labels

    def __init__(
        self,
        couplings: Mapping[Any, float] | None = None,
        fields: Mapping[Any, float] | None = None,
        offset: float = 0.0,
        pin: Pins | None = None,
    ) -> None:
        for given in (couplings, fields):
            if given is not None and not isinstance(given, Mapping):
                raise ValueError(
                    "couplings and fields must be dicts; see Model.from_edges for arrays"
                )
        couplings, fields = couplings or {}, fields or {}
        index = {label: i for i, label in enumerate(fields)}
        for pair in couplings:
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise ValueError(f"a coupling's key must be a pair of labels, not {pair!r}")
        ends = [[index.setdefault(label, len(index)) for label in pair] for pair in couplings]
        padded = [*fields.values(), *[0.0] * (len(index) - len(fields))]
        self._set(Labels(index), padded, ends, list(couplings.values()), offset)
        if pin:
            self._core = self.pinned(pin)._core

    def _set(
        self,
        labels: Labels,
        fields: ArrayLike,
        edges: ArrayLike,
        couplings: ArrayLike,
        offset: float = 0.0,
        binary: bool = False,
    ) -> "Model":
        ends = as_edges(edges)
        h = as_floats(fields, "the fields", (len(labels),))
        j = as_floats(couplings, "the couplings", (len(ends),))
        self._labels = labels
        self._core = _build(labels, h, ends, j, offset, binary)
        return self

    @classmethod
    def _wrap(cls, core: Core, labels: Labels) -> "Model":
        model = cls.__new__(cls)
        model._core, model._labels = core, labels
        return model

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike,
        couplings: ArrayLike = 1.0,
        fields: ArrayLike = 0.0,
        offset: float = 0.0,
    ) -> "Model":
        """From an integer array of shape (m, 2). The spins are 0 to n - 1.

        `couplings` and `fields` are arrays, or one number for all. Repeated edges add up.
        """
        ends = as_edges(edges)
        h = as_floats(fields, "the fields")
        size = len(h) if h.ndim else int(ends.max(initial=-1)) + 1
        return cls()._set(Labels(range(size)), h, ends, couplings, offset)

    @classmethod
    def from_sparse(cls, matrix: Any, fields: ArrayLike = 0.0, offset: float = 0.0) -> "Model":
        """From a SciPy sparse matrix, or a dense one, whose entry (u, v) is J_uv.

        It must be symmetric or triangular; either way each edge counts once.
        """
        size, edges, couplings = matrix_edges(matrix)
        return cls()._set(Labels(range(size)), fields, edges, couplings, offset)

    @classmethod
    def from_grid(cls, fields: ArrayLike, coupling: float = 1.0, periodic: bool = False) -> "Model":
        """From an array of fields in any dimension, with nearest neighbours coupled.

        The labels are index tuples, and `result.estimate.reshape(model.shape)` is a map.
        """
        h = as_floats(fields, "the fields")
        if h.ndim == 0:
            raise ValueError("the fields must be an array, with one for each site")
        return cls()._set(GridLabels(h.shape), h.ravel(), grid_edges(h.shape, periodic), coupling)

    @classmethod
    def from_networkx(
        cls, graph: Any, coupling: str | float = "weight", field: str | float = "field"
    ) -> "Model":
        """From an undirected graph. `coupling` and `field` name attributes, or give one number.

        An edge without the attribute has coupling 1, and a node without it field 0.
        """
        if graph.is_directed():
            raise ValueError("the graph is directed; use graph.to_undirected()")
        labels = Labels(graph)
        edges = [[labels.index(u), labels.index(v)] for u, v in graph.edges()]
        j: Any = coupling
        h: Any = field
        if isinstance(coupling, str):
            j = [value for *_, value in graph.edges(data=coupling, default=1.0)]
        if isinstance(field, str):
            h = [value for _, value in graph.nodes(data=field, default=0.0)]
        return cls()._set(labels, h, edges, j)

    @classmethod
    def from_dimod(cls, bqm: Any, order: Iterable[Hashable] | None = None) -> "Model":
        """From a BinaryQuadraticModel, with weight exp(-beta * energy), its offset included.

        A BINARY model reports its results in 0 and 1. `order` is that of the spins.
        """
        labels = Labels(bqm.variables if order is None else order)
        linear, (u, v, quadratic), offset = bqm.to_numpy_vectors(list(labels))
        h, j = (
            -as_floats(linear, "the linear biases"),
            -as_floats(quadratic, "the quadratic biases"),
        )
        binary = bqm.vartype.name == "BINARY"
        return cls()._set(labels, h, np.column_stack([u, v]), j, -float(offset), binary)

    @property
    def labels(self) -> Labels:
        """The spins, in the order of every array of results."""
        return self._labels

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the grid, or else (number of spins,)."""
        return self._labels.shape if isinstance(self._labels, GridLabels) else (len(self),)

    @property
    def is_binary(self) -> bool:
        """Whether its variables, and so its samples and pins, are 0 and 1."""
        return self._core.binary

    def pinned(self, pin: Pins) -> "Model":
        """The same model with these spins fixed as well."""
        pins = self._core.pins()
        allowed = (0, 1) if self.is_binary else (-1, 1)
        for label, value in pin.items():
            if value not in allowed:
                raise ValueError(f"the pin of {label!r} must be one of {allowed}, not {value!r}")
            index, sign = self._labels.index(label), 1 if value > 0 else -1
            if pins[index] == -sign:
                raise ValueError(f"spin {label!r} is pinned to both values")
            pins[index] = sign
        return self._wrap(self._core.with_pins(pins), self._labels)

    def __len__(self) -> int:
        return self._core.size

    def __repr__(self) -> str:
        kind = "0/1 variables" if self.is_binary else "spins"
        pins = np.count_nonzero(self._core.pins())
        counts = f"{len(self):,} {kind}, {self._core.edge_count:,} couplings, {pins:,} pins"
        return f"<spinbound.Model: {counts}; labels {self._labels}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"labels": self._labels, **self._core.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(*(state[key] for key in ("labels", "fields", "edges", "couplings", "offset")))
        self._core = self._core.with_pins(state["pins"])
        errors = (
            state[key] for key in ("field_errors", "coupling_error", "offset_error", "binary")
        )
        self._core.restore_errors(*errors)
