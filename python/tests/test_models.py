import itertools
import math
import pickle

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import spinbound as sb

FIELDS = np.array([[0.3, -0.2, 0.5], [0.1, 0.0, -0.7]])
EDGES = np.array([[0, 1], [1, 2], [3, 4], [4, 5], [0, 3], [1, 4], [2, 5]])
J = 0.4


def enumerated_log_z():
    states = np.array(list(itertools.product((-1, 1), repeat=6)))
    bonds = (states[:, EDGES[:, 0]] * states[:, EDGES[:, 1]]).sum(axis=1)
    return math.log(np.exp(states @ FIELDS.ravel() + J * bonds).sum())


def as_networkx():
    graph = nx.Graph()
    graph.add_nodes_from((v, {"field": h}) for v, h in enumerate(FIELDS.ravel()))
    graph.add_edges_from(EDGES.tolist(), weight=J)
    return graph


def as_bqm():
    return dimod.BQM.from_ising(
        dict(enumerate(-FIELDS.ravel())), {(u, v): -J for u, v in EDGES.tolist()}
    )


UPPER = scipy.sparse.coo_array((np.full(7, J), EDGES.T), shape=(6, 6))
MODELS = {
    "dicts": lambda: sb.Model(
        {(u, v): J for u, v in EDGES.tolist()}, dict(enumerate(FIELDS.ravel()))
    ),
    "edges": lambda: sb.Model.from_edges(EDGES.astype(np.uint8), J, FIELDS.ravel()),
    "triangular": lambda: sb.Model.from_sparse(UPPER.T, FIELDS.ravel()),
    "symmetric": lambda: sb.Model.from_sparse((UPPER + UPPER.T).tocsr(), FIELDS.ravel()),
    "dense": lambda: sb.Model.from_sparse((UPPER + UPPER.T).toarray(), FIELDS.ravel()),
    "grid": lambda: sb.Model.from_grid(FIELDS, J),
    "transposed grid": lambda: sb.Model.from_grid(FIELDS.T[:, :, None], J),
    "networkx": lambda: sb.Model.from_networkx(as_networkx()),
    "dimod": lambda: sb.Model.from_dimod(as_bqm()),
    "dimod binary": lambda: sb.Model.from_dimod(as_bqm().change_vartype("BINARY", inplace=False)),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_form_gives_the_same_model_and_pickles(name):
    model = MODELS[name]()
    copy = pickle.loads(pickle.dumps(model))
    assert copy.labels == model.labels and copy.is_binary == model.is_binary
    assert sb.log_z(model).estimate == pytest.approx(enumerated_log_z(), abs=1e-12)
    assert sb.log_z(copy).estimate == pytest.approx(enumerated_log_z(), abs=1e-12)


def test_a_periodic_grid_is_a_ring():
    z = sb.log_z(sb.Model.from_grid(np.zeros(5), 0.5, periodic=True))
    assert z.estimate == pytest.approx(
        math.log((2 * math.cosh(0.5)) ** 5 + (2 * math.sinh(0.5)) ** 5)
    )


def test_any_hashable_is_a_label():
    labels = [1, "1", (1, 2), frozenset({3}), None]
    model = sb.Model(fields={label: 0.1 * i for i, label in enumerate(labels)})
    p = sb.marginals(model)
    assert [p[label].estimate for label in labels] == pytest.approx(
        1 / (1 + np.exp(-0.2 * np.arange(5)))
    )
    assert sb.marginals(model, spins=(1, 2)).labels == [(1, 2)]
    assert sb.marginals(sb.Model.from_grid(FIELDS, 0))[1, 2].estimate == pytest.approx(
        1 / (1 + math.exp(1.4))
    )


@pytest.mark.parametrize("ending", ["ising", "uai", "json", "csv"])
def test_files_round_trip(tmp_path, ending):
    path = tmp_path / f"model.{ending}"
    sb.write(MODELS["grid"](), path)
    assert sb.log_z(sb.read(path)).estimate == pytest.approx(enumerated_log_z(), abs=1e-12)


def test_a_pickle_keeps_pins_and_rounding_errors(tmp_path):
    (tmp_path / "m.ising").write_text("h a 1e16\nh a 0.5\nh a -1e16\npin b -1\nh b 1\n")
    z = sb.log_z(pickle.loads(pickle.dumps(sb.read(tmp_path / "m.ising"))), eps=1)
    assert z.lower < math.log(2 * math.cosh(0.5)) - 1 < z.upper


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sb.Model(fields={"a": math.nan}), "'a' is nan"),
        (lambda: sb.Model({("a", "b"): math.inf}), "'a' and 'b' must be finite"),
        (lambda: sb.Model({"ab": 1}), "pair of labels"),
        (lambda: sb.Model(fields={"a": "x"}), "must be numbers"),
        (lambda: sb.Model(fields={"a": math.inf}, pin={"a": -1}), "both values"),
        (lambda: sb.Model(fields={"a": 1}, pin={"b": 1}), "no spin 'b'"),
        (lambda: sb.Model(fields={"a": 1}, pin={"a": 0}), "must be one of"),
        (lambda: sb.Model.from_edges([[0, 5]], fields=[1, 2]), "outside 0 to 1"),
        (lambda: sb.Model.from_edges([[0.5, 1]]), "must be integers"),
        (lambda: sb.Model.from_edges(EDGES, [1, 2]), "shape"),
        (lambda: sb.Model.from_sparse([[0, 1], [2, 0]]), "symmetric or triangular"),
        (lambda: sb.Model.from_sparse(np.eye(2)), "diagonal"),
        (lambda: sb.Model.from_networkx(nx.DiGraph()), "directed"),
        (lambda: sb.read("no-such-file.ising"), "no-such-file"),
        (lambda: sb.generate("square:x"), "square"),
    ],
)
def test_bad_models_name_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
