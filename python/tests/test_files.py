"""Files as NumPy, pandas, SciPy, networkx, dimod and pgmpy write and read them."""

import gzip
import json
import math
import pickle
import tarfile

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from dimod.variables import iter_deserialize_variables
from exact import assert_model

import spinbound as sb

J = np.array([[0, 0.5, -1.25], [0.5, 0, 2], [-1.25, 2, 0]])
H = np.array([0.25, -1, 0.75])
NUMBERS = ["0", "1", "2"]
NAMES = ["sad mood", "tired", "calm"]


def network(s):
    return s @ J @ s / 2 + H @ s


@pytest.mark.parametrize("names", [None, NAMES])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("marks", [{}, {"sep": "\t"}, {"sep": " "}, {"sep": ";", "decimal": ","}])
def test_a_matrix_from_pandas(tmp_path, names, header, index, marks):
    pd.DataFrame(J, names, names).to_csv(tmp_path / "j", header=header, index=index, **marks)
    named = names and (header or index)
    pd.Series(H, names if named else None).iloc[::-1].to_csv(tmp_path / "h", **marks)
    model = sb.read(tmp_path / "j", "matrix", fields=tmp_path / "h")
    assert_model(model, names if named else NUMBERS, network)


@pytest.mark.parametrize(
    "save_fields",
    [
        lambda file: np.savetxt(file, H),
        lambda file: np.savetxt(file, np.c_[[2, 1, 0], H[::-1]]),
        lambda file: np.save(file, H),
        lambda file: np.save(file, H[:, None].astype(">f4")),
        lambda file: pd.Series(H).to_csv(file, index=False),
    ],
)
@pytest.mark.parametrize(
    "save",
    [
        lambda file: np.savetxt(file, J),
        lambda file: np.savetxt(file, J, delimiter=","),
        lambda file: np.save(file, J),
        lambda file: np.save(file, np.asfortranarray(np.triu(J), np.float32)),
        lambda file: np.lib.format.write_array(file, J, version=(3, 0)),
    ],
)
def test_a_matrix_from_numpy(tmp_path, save, save_fields):
    with gzip.open(tmp_path / "j", "wb") as matrix, open(tmp_path / "h", "wb") as fields:
        save(matrix)
        save_fields(fields)
    model = sb.read(tmp_path / "j", "matrix", fields=tmp_path / "h", binary=True)
    assert_model(model, NUMBERS, network, (0, 1))


@pytest.mark.parametrize("dtype", ["i1", ">i2", "i4", "i8", "u1", "u8", "?"])
def test_integers_in_npy(tmp_path, dtype):
    j = np.array([[0, 1], [1, 0]], dtype) * np.array(-3 if "i" in dtype else 1).astype(dtype)
    np.save(tmp_path / "j.npy", j.astype(dtype))
    assert_model(sb.read(tmp_path / "j.npy"), ["0", "1"], lambda s: s @ j.astype(float) @ s / 2)


LABELS = [(0, 1), "7", -1, ("a", (2, "b")), 3, 1.5]


def awkward_bqm(vartype, dtype=np.float64, labels=LABELS):
    bqm = dimod.BQM(vartype, dtype=dtype)
    bqm.add_linear_from(zip(labels, [0.5, -1, 0.25, 2, 0, -0.75], strict=True))
    bqm.add_quadratic_from((labels[i], labels[j], i - j / 2) for i, j in [(0, 1), (3, 1), (0, 5)])
    bqm.offset = 1.5
    return bqm


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("labels", [LABELS, list(range(6))])
def test_dimods_binary_file(tmp_path, vartype, dtype, version, labels):
    bqm = awkward_bqm(vartype, dtype, labels)
    (tmp_path / "m.bqm").write_bytes(bqm.to_file(version=version).read())
    model = sb.read(tmp_path / "m.bqm")
    values = sorted(bqm.vartype.value)
    assert_model(model, list(model.labels), lambda s: -float(bqm.energy((s, labels))), values)


def test_dimods_labels_come_back_as_they_were(tmp_path):
    bqm = awkward_bqm("BINARY")
    (tmp_path / "in.json").write_text(json.dumps(bqm.to_serializable()))
    (tmp_path / "in.bqm").write_bytes(bqm.to_file().read())
    for model in (
        sb.read(tmp_path / "in.json"),
        sb.read(tmp_path / "in.bqm"),
        sb.Model.from_dimod(bqm),
    ):
        sb.write(pickle.loads(pickle.dumps(model)), tmp_path / "out.json")
        written = json.loads((tmp_path / "out.json").read_text())
        # dimod's own loader cannot take a tuple within a tuple.
        written["variable_labels"] = list(iter_deserialize_variables(written["variable_labels"]))
        assert dimod.BQM.from_serializable(written) == bqm


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("data", [True, False])
def test_a_grid_from_networkx(tmp_path, delimiter, data):
    nx.write_edgelist(nx.grid_2d_graph(2, 2), tmp_path / "grid", delimiter=delimiter, data=data)
    ring = ["(0, 0)", "(0, 1)", "(1, 1)", "(1, 0)"]
    assert_model(sb.read(tmp_path / "grid"), ring, lambda s: s @ np.roll(s, 1))


def test_unsigned_integers_from_scipy(tmp_path):
    scipy.io.mmwrite(
        tmp_path / "j.mtx", scipy.sparse.coo_array(np.array([[0, 2], [2, 0]], np.uint64))
    )
    assert "unsigned-integer" in (tmp_path / "j.mtx").read_text()
    assert_model(sb.read(tmp_path / "j.mtx", "mtx"), ["1", "2"], lambda s: 2 * s[0] * s[1])


def test_pgmpy_reads_our_uai(tmp_path):
    from pgmpy.readwrite import UAIReader

    model = sb.Model({(0, 1): -12, (1, 2): 40}, {0: 30, 1: -0.5, 2: 1e-9})
    sb.write(model, tmp_path / "m.uai")
    z = UAIReader(str(tmp_path / "m.uai")).get_model().get_partition_function()
    assert math.log(z) == pytest.approx(sb.log_z(model).estimate, abs=1e-9)
    ours = sb.read(tmp_path / "m.uai")
    assert sb.log_z(ours, pin={"1": 0}).estimate == sb.log_z(ours, pin={"1": -1}).estimate


def test_pgmpys_transposed_tables_warn_and_the_advice_works(tmp_path):
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork
    from pgmpy.readwrite import UAIWriter

    net = DiscreteBayesianNetwork([("a", "b")])
    net.add_cpds(
        TabularCPD("a", 2, [[0.25], [0.75]]),
        TabularCPD("b", 2, [[0.9, 0.3], [0.1, 0.7]], ["a"], [2]),
    )
    (tmp_path / "m.uai").write_text(str(UAIWriter(net)))
    with pytest.warns(sb.ModelWarning, match="to_markov_model"):
        sb.read(tmp_path / "m.uai")
    (tmp_path / "m.uai").write_text(str(UAIWriter(net.to_markov_model())))
    assert sb.marginals(sb.read(tmp_path / "m.uai")).estimate == pytest.approx([0.75, 0.55])


def test_warnings_speak_of_arguments(tmp_path):
    (tmp_path / "m").write_text("1 1 2\n1 2 -1\n")
    with pytest.warns(sb.ModelWarning, match="format='coo-spin'") as caught:
        sb.read(tmp_path / "m", "edges-energy")
    assert caught[0].filename == __file__


def test_other_kinds_of_file_are_named(tmp_path):
    cqm = dimod.ConstrainedQuadraticModel.from_bqm(dimod.BQM({"a": 1}, {"ab": 2}, 0, "BINARY"))
    (tmp_path / "lp").write_text(dimod.lp.dumps(cqm))
    (tmp_path / "cqm").write_bytes(cqm.to_file().read())
    with tarfile.open(tmp_path / "tar", "w:gz") as archive:
        archive.add(tmp_path / "lp", "lp")
    np.save(tmp_path / "complex.npy", 1j * J)
    causes = {"lp": "LP model", "cqm": "cqm_to_bqm", "tar": "tar archive", "complex.npy": "astype"}
    for name, cause in causes.items():
        with pytest.raises(ValueError, match=cause):
            sb.read(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "arguments", "advice"),
    [
        ("1 2\n2 3\n", {"format": "matrix"}, "diagonal='fields' or diagonal='ignore'"),
        ("a b 1\n", {"format": "edges", "diagonal": "ignore"}, "`diagonal` is for format='matrix'"),
        ("a b 1\n", {"format": "edges", "coupling": 2}, "`coupling` is for a graph without"),
        ("2 1\n1 2 5\n", {}, "give format='maxcut'"),
        ("h a 1\n", {"binary": True}, "binary=True is for"),
        ("a b\n", {"field": "normal:"}, "`field` 'normal:'"),
    ],
)
def test_refusals_name_the_arguments_of_read(tmp_path, text, arguments, advice):
    path = tmp_path / "my--seed.txt"
    path.write_text(text)
    with pytest.raises(ValueError, match=advice) as caught:
        sb.read(path, **arguments)
    assert " --" not in str(caught.value)
    assert "my`" not in str(caught.value)


def test_notices_name_the_arguments_of_read_and_leave_the_files_name_alone(tmp_path, caplog):
    path = tmp_path / "my --seed.txt"
    path.write_text("a b\nb c\n")
    sb.read(path, field="gaussian:1")
    assert (
        f"{path}: the edges have no weights, so every coupling is 1 (see `coupling`)" in caplog.text
    )
    assert f"{path}: using seed=" in caplog.text
    with pytest.raises(ValueError, match="my --seed.txt"):
        sb.read(path, diagonal="ignore", format="ising", coupling=1)
