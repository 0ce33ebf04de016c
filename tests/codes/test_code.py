import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui import load_code
from dsbp_gui.codes import pauli
from dsbp_gui.codes.bits import as_syndromes, parse_flips
from dsbp_gui.codes.catalogue import LISTED_NAMES, catalogue_code
from dsbp_gui.errors import InputError
from tests.support import DATA, anticommute, code_of, random_code


@pytest.mark.parametrize(
    ("name", "n", "k", "m", "edges", "css"),
    [
        ("example", 3, 1, 2, 5, False),
        ("five-qubit", 5, 1, 4, 16, False),
        ("five-qubit-ds", 5, 1, 5, 20, False),
        ("steane", 7, 1, 6, 24, True),
        ("steane-ds", 7, 1, 8, 32, True),
        ("shor", 9, 1, 8, 24, True),
        ("hp129", 129, 28, 101, 596, True),
        ("hp129-ds", 129, 28, 101, 869, True),
        ("surface-4", 16, 1, 15, 48, True),
        ("Surface-5", 25, 1, 24, 80, True),
        ("xzzx-5", 25, 1, 24, 80, False),
        ("toric-4", 32, 2, 32, 128, True),
        ("bb72", 72, 12, 72, 432, True),
        ("bb144", 144, 12, 144, 864, True),
    ],
)
def test_catalogue_parameters(name, n, k, m, edges, css):
    code = catalogue_code(name)
    assert (code.n, code.k, code.m, code.edges, code.css) == (n, k, m, edges, css)


@pytest.mark.parametrize("name", ["hp129", "hp129-ds"])
def test_the_papers_code_matches_the_reference_matrix(name):
    assert catalogue_code(name).rows == (DATA / f"{name}.txt").read_text().split()


def test_the_ds_matrix_is_called_a_reconstruction():
    assert "reconstruction" in catalogue_code("hp129-ds").description


def test_xzzx_faces_read_xzzx():
    code = catalogue_code("xzzx-5")
    reading_order = np.lexsort(np.transpose(code.geometry.qubits))
    faces = {pauli.to_string(row[reading_order]).replace("I", "") for row in code.dense()}
    assert {face for face in faces if len(face) == 4} == {"XZZX"}


@pytest.mark.parametrize("name", LISTED_NAMES)
def test_no_two_nodes_share_a_place(name):
    code = catalogue_code(name)
    assert code.description
    if code.geometry:
        assert len(set(code.geometry.qubits + code.geometry.checks)) == code.n + code.m


@pytest.mark.parametrize(
    ("name", "cause"),
    [("stean", "Did you mean steane"), ("surface-1", "2 or more"), ("toric-99999", "limit")],
)
def test_bad_names(name, cause):
    with pytest.raises(InputError, match=cause):
        load_code(name)


def test_anticommuting_rows_are_named():
    with pytest.raises(InputError, match="Rows 2 and 3 anticommute"):
        code_of("IIZ XXI ZII")


@given(st.integers(0, 10**6))
def test_logicals_complete_the_stabilizer_group(seed):
    rng = np.random.default_rng(seed)
    code = random_code(rng, 6, int(rng.integers(1, 6)))
    group = {bytes(6)}
    for row in code.dense():
        group |= {(np.frombuffer(member, np.uint8) ^ row).tobytes() for member in group}
    assert len(group) == 2 ** (code.n - code.k)
    assert len(code.logicals) == 2 * code.k
    for logical in code.logicals:
        assert not any(sum(map(anticommute, logical, row)) % 2 for row in code.dense())
        assert logical.tobytes() not in group
        assert not code.is_stabilizer(logical)
    assert all(code.is_stabilizer(np.frombuffer(member, np.uint8)) for member in group)


@pytest.mark.parametrize(
    "text", ["X1 Y4", "x1,y4", "X1*Y4", "Y4X1", "XIIYI", "x _ _ y .", "X1 X4 Z4"]
)
def test_typed_errors(text):
    assert pauli.parse_error(text, 5).tolist() == [1, 0, 0, 2, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X0", "1 to 5"),
        ("X6", "1 to 5"),
        ("XX", "length 2"),
        ("X1 Q2", "position 4"),
        ("XQ", "'Q'"),
    ],
)
def test_mistyped_errors(text, cause):
    with pytest.raises(InputError, match=cause):
        pauli.parse_error(text, 5)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([1, 0], "length 2"),
        ([1, 0, 2], "not 2"),
        ([1, 0, 0.5], "not 0.5"),
        ("10x", "'x'"),
        (1, "shape"),
    ],
)
def test_bad_syndromes(values, cause):
    with pytest.raises(InputError, match=cause):
        as_syndromes(values, 3, dimensions=1)


def test_flips_count_from_one():
    with pytest.raises(InputError, match="1 to 4"):
        parse_flips("0", 4)
