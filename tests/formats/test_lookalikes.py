"""Base matrices, which only look like check matrices, and alists, however they are wrapped."""

import json
import textwrap

import numpy as np
import pytest
import scipy.io

from dsbp_gui import load_code
from dsbp_gui.formats.opening import open_files, open_text
from tests.formats.test_reading import B_ALIST, alist_of

BASE_MATRICES = [
    [[0, 1, -1, 0, -1, -1, 1], [-1, 0, 1, -1, 0, -1, -1], [1, -1, 0, -1, -1, 0, 0]],
    [[0, 2, -1, 3], [-1, 0, 1, 2]],
    [[0, 4, -1, 0, -1, -1], [-1, 22, 1, -1, 0, -1], [3, -1, 0, -1, -1, 0]],
]
WRITERS = {
    "a.txt": lambda path, rows: np.savetxt(path, rows, "%3d"),
    "floats.csv": lambda path, rows: np.savetxt(path, rows, delimiter=","),
    "a.qc": lambda path, rows: np.savetxt(path, rows, "%d", header="6 3 25\n", comments=""),
    "printed.txt": lambda path, rows: path.write_text(f"B = {np.array(rows)!r}"),
    "a.json": lambda path, rows: path.write_text(json.dumps({"H": rows})),
    "a.npy": np.save,
    "a.npz": lambda path, rows: np.savez(path, hx=rows, hz=rows),
    "a.mat": lambda path, rows: scipy.io.savemat(path, {"B": np.array(rows)}),
    "a.mtx": lambda path, rows: scipy.io.mmwrite(path, np.array(rows)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_base_matrix_is_refused_by_name(name, tmp_path):
    for rows in BASE_MATRICES:
        WRITERS[name](tmp_path / name, rows)
        with pytest.raises(ValueError, match="quasi-cyclic base matrix"):
            open_files([tmp_path / name])


@pytest.mark.parametrize(
    ("signed", "rows"),
    [
        ([[1, -1, 0], [0, 1, -1]], ["110", "011"]),
        ([[1, 1, 0, 0, 0], [0, -1, 1, 0, 0], [0, 0, 0, -1, -1]], ["11000", "01100", "00011"]),
    ],
)
def test_a_signed_check_matrix_still_opens(signed, rows):
    assert load_code(np.array(signed), reading="classical").rows == rows
    (reading, *_) = open_text("\n".join(" ".join(map(str, row)) for row in signed), "a")
    assert reading.model.rows == rows
    assert "-1 is taken as 1" in reading.remark


@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("width", [2, 7, 40, 10_000])
def test_an_alist_opens_however_it_is_wrapped(padded, width):
    rng = np.random.default_rng(width)
    for _ in range(10):
        matrix = (rng.random((5, 11)) < 0.4).astype(int)
        text = textwrap.fill(alist_of(matrix, padded=padded).decode(), width)
        readings = {each.key: each.model for each in open_text(f"A title\n{text}", "a")}
        assert readings["classical"].rows == ["".join(map(str, row)) for row in matrix]


@pytest.mark.parametrize(
    "text",
    [B_ALIST, "3 2 / 2 3 / 2 2 1 / 3 2 / 1 1 2 2 / 1 3 2 2 / 1 2 0 0 / 1 1 2 3 3 2 / 1 2 2 2 0 0"],
)
@pytest.mark.parametrize("width", [25, 1000])
def test_a_wrapped_alist_keeps_its_values(text, width):
    wrapped = textwrap.fill(text.replace(" /", ""), width)
    assert open_text(wrapped, "a")[0].model.code.rows == ["XYZ", "ZZI"]


def test_a_wrapped_alist_that_is_cut_short_is_refused_as_an_alist():
    with pytest.raises(ValueError, match="The alist ends at line 2"):
        open_text("9 4 3 5 3 2 2 3 2 2 2 2 1 5 5 4 5 1 2 4\n1 3 0 2 3 0 1 2 3 1 4 0", "a")
