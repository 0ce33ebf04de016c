import itertools

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import stim

from dsbp_gui import load_model
from dsbp_gui.formats.fault_files import FaultFiles, open_fault_files
from dsbp_gui.formats.opening import codes_among, open_files
from dsbp_gui.formats.saving import save_model
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace
from tests.formats.test_reading import alist_of

CHECKS = np.array([[1, 1, 0], [0, 1, 1]])
PRIORS = [0.1, 0.25, 0.001]
ERRORS = "error(0.1) D0 L0\nerror(0.25) D0 D1\nerror(0.001) D1"


@pytest.fixture
def files(tmp_path):
    paths = FaultFiles(*(tmp_path / name for name in ("a.npz", "b.npy", "c.npy")))
    scipy.sparse.save_npz(paths.matrix, scipy.sparse.csc_matrix(CHECKS))
    np.save(paths.priors, PRIORS)
    np.save(paths.observables, [[1, 0, 0]])
    return paths


def test_three_files_open_together_in_any_order(files):
    for paths in itertools.permutations(files):
        assert codes_among(paths) == [list(files)]
        assert open_files(paths)[0].model == load_model(stim.DetectorErrorModel(ERRORS))
    assert open_files(files[:2])[0].model == load_model(CHECKS, priors=PRIORS)


@pytest.mark.parametrize(
    "priors",
    ["0.1\n0.25\n1e-3\n", "p\n0,1\n0,25\n0,001", "[0.1, 0.25, 0.001]", "1.0E-01;.25;0.001 # mine"],
)
def test_text_files_give_the_same_model(files, priors):
    files.priors.write_text(priors, encoding="utf-16")
    files.observables.write_text("1,0,0\n")
    for matrix in (b"110\n011", alist_of(CHECKS, padded=True), alist_of(CHECKS.T, padded=False)):
        files.matrix.write_bytes(matrix)
        assert open_fault_files(files) == load_model(stim.DetectorErrorModel(ERRORS))


@pytest.mark.parametrize(
    ("part", "content", "cause"),
    [
        ("priors", "0.1 0.2", "b.npy has 2 priors, but a.npz has 3 columns"),
        ("priors", "0.1\n4.6\n0.1", "b.npy: Line 2, column 1: 4.6 is no probability"),
        ("priors", "nan\n0.1\n0.1", "Line 1, column 1: found 'nan'"),
        ("priors", "", "no numbers"),
        ("observables", "1 0", "c.npy has 2 columns, but a.npz has 3"),
        ("matrix", "XYZ\nZZI", "a.npz: With priors, a matrix must hold only 0 and 1"),
    ],
)
def test_refusals_name_the_file(files, part, content, cause):
    getattr(files, part).write_text(content)
    with pytest.raises(ValueError, match=cause):
        open_fault_files(files)


def test_an_export_is_what_scipy_and_numpy_load(tmp_path):
    save_model(load_model(stim.DetectorErrorModel(ERRORS)), tmp_path / "m-checks.npz")
    assert np.array_equal(scipy.sparse.load_npz(tmp_path / "m-checks.npz").toarray(), CHECKS)
    assert np.load(tmp_path / "m-priors.npy").tolist() == PRIORS
    assert scipy.sparse.load_npz(tmp_path / "m-observables.npz").toarray().tolist() == [[1, 0, 0]]


def test_an_export_wider_than_any_code_opens_again(tmp_path):
    faults = np.arange(50_000)
    matrix = scipy.sparse.coo_array((np.ones(faults.size), (faults % 900, faults)))
    model = load_model(matrix, priors=0.001, observables=faults % 7 == 0)
    save_model(model, tmp_path / "wide.npz")
    opened = open_files(sorted(tmp_path.iterdir()))[0].model
    assert (opened, opened.name) == (model, "wide")


def test_an_export_replaces_no_file_that_the_user_did_not_name(tmp_path):
    (tmp_path / "priors.npy").write_text("mine")
    with pytest.raises(ValueError, match=r"priors\.npy would be replaced"):
        save_model(load_model("repetition-circuit-3"), tmp_path / "checks.npz")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_workspace_keeps_the_priors_of_a_matrix_without_observables(files, tmp_path):
    save_workspace(Workspace(model=open_files(files[:2])[0].model), tmp_path / "a.dsbp")
    model = open_workspace(tmp_path / "a.dsbp").model
    assert model.noise(0.3, 0, (1, 1, 1)).chances.tolist() == PRIORS
