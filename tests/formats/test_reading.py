import io
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import stim
from hypothesis import given, settings
from hypothesis import strategies as st

from dsbp_gui import load_code
from dsbp_gui.errors import InputError
from dsbp_gui.formats.detection import read_bytes
from dsbp_gui.formats.opening import open_files, open_text
from dsbp_gui.formats.saving import FORMATS, save_matrix
from tests.support import code_of, random_code

B = ["XYZ", "ZZI"]
C = ["XXXX", "ZZII", "IIZZ"]
HX, HZ = np.array([[1, 1, 1, 1]]), np.array([[1, 1, 0, 0], [0, 0, 1, 1]])
MM = "%%MatrixMarket matrix coordinate"
B_ALIST = (
    "3 2 / 2 3 / 2 2 1 / 3 2 / 1 2 / 1 2 / 1 0 / 1 2 3 / 1 2 0 / 1 3 2 / 2 2 0 / 1 2 / 3 2 / 2 0"
)
TEXTS = [
    ("XYZ / ZZI", B),
    ("+XYZ / - ZZ_", B),
    ("# comment / x y z # more / z z .", B),
    ("X,Y,Z / Z,Z,I", B),
    ("XYZ, ZZI", B),
    ("XYZ ZZI", B),
    ("X Y Z, Z Z I", B),
    ("['XYZ', / 'ZZI']", B),
    ('"X";"Y";"Z" / "Z";"Z";"I"', B),
    ("name / B 3,1 / stabilizer / X Y Z / Z Z I / logical / I I Z", B),
    ("S1: XYZ / S2: ZZI", B),
    ("X0 Y1 Z2 / Z0 Z1", B),
    ("X1*Y2*Z3 / Z1*Z2", B),
    ("X0Y1Z2, Z0Z1", B),
    ("X1,Y2,Z3 / Z1,Z2", B),
    ("1 1 0 0 1 1 / 0 0 0 1 1 0", B),
    ("110011 / 000110", B),
    ("110 011 / 000 110", B),
    ("1;1;0;0;1;1 / 0;0;0;1;1;0", B),
    ("1,0;1,0;0,0;0,0;1,0;1,0 / 0,0;0,0;0,0;1,0;1,0;0,0", B),
    ("1.000e+00 1.000e+00 0.000e+00 0.0 1. 1 / 0 0 0 1.000e+00 1.000e+00 0.000e+00", B),
    ("true,true,false,false,true,true / False,False,False,True,True,False", B),
    ("[[1 1 0 0 /  1 1] /  [0 0 0 1 /  1 0]]", B),
    ("[[1,1,0,0,1,1],[0,0,0,1,1,0]]", B),
    ("[ / [ / 1, / 1, / 0, / 0, / 1, / 1 / ], / [0,0,0,1,1,0] / ]", B),
    ("H = np.array([[1,1,0,0,1,1], / [0,0,0,1,1,0]], dtype=np.uint8)", B),
    ("[1 1 0 0 1 1; 0 0 0 1 1 0]", B),
    (
        (
            "A [[3,1,1]] code: / [1]: stored / [1 1 0|0 1 1] / [0 0 0|1 1 0] / last "
            "modified: 2006-04-03"
        ),
        B,
    ),
    ("1 2 3 / 3 3 0", B),
    ("[[1 1 1 1]] / [[1 1 0 0] / [0 0 1 1]]", C),
    ("Hz / 1100 / 0011 / Hx / 1111", C),
    ("Hx = [[1,1,1,1]] / Hz = [[1,1,0,0],[0,0,1,1]]", C),
    ("1 1 1 1 /  / 1 1 0 0 / 0 0 1 1", C),
    ("11110000 /  / 00001100 / 00000011", C),
    (B_ALIST, B),
    ("3 2 / 2 3 / 2 2 1 / 3 2 / 1 1 2 2 / 1 3 2 2 / 1 2 0 0 / 1 1 2 3 3 2 / 1 2 2 2 0 0", B),
    (
        (
            f"{MM} complex general / % Field: GF(2) / %% x / 2 3 5 / 1 1 1 0 / 1 2 -1 1 / 1 3 0 "
            "1 / 2 1 0 1 / 2 2 0 1"
        ),
        B,
    ),
    (f"{MM} integer general / 2 6 6 / 1 1 1 / 1 3 1 / 1 4 -1 / 1 6 1 / 2 2 1 / 2 4 1", B),
    ('["XYZ", "ZZI"]', B),
    ('{"stabilizers": [["X","Y","Z"], ["Z","Z","I"]]}', B),
    ('{"n": 4, "checks": {"Z": [[0,1],[2,3]], "X": [[0,1,2,3]]}}', C),
    ('{"n": 4.0, "checks": {"X": [[1.0,2,3,4]], "Z": [[1,2],[3,4]]}}', C),
    ('{"hx": [[1,1,1,1]], "hz": [[1,1,0,0],[0,0,1,1]]}', C),
]
DISGUISES = {
    "plain": lambda text: text.encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "title": lambda text: f"Código de prueba, año 2021\n{text}".encode("cp1252"),
    "parameters": lambda text: f"[[5,1,3]]\n{text}".encode(),
    "titled parameters": lambda text: f"€ The [[7,1,3]] code\n{text}".encode("cp1252"),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n") + "\n\n").encode(),
    "fenced": lambda text: f"```text\n{text}\n```\n".encode(),
    "lower case": lambda text: text.lower().encode(),
}


def lines(text):
    return text.replace(" / ", "\n")


def opened(folder, content, name="code"):
    (folder / name).write_bytes(content)
    return open_files([folder / name])


def saved(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


@pytest.mark.parametrize(("text", "rows"), TEXTS)
def test_text_families_in_every_disguise(tmp_path, text, rows):
    for name, disguise in DISGUISES.items():
        assert opened(tmp_path, disguise(lines(text)))[0].model.code.rows == rows, name


def test_tensor_signs_and_typographic_minus():
    assert open_text("X⊗Y⊗Z\n−Z ⊗ Z\u00a0⊗ I", "b")[0].model.code.rows == B


def alist_of(matrix, *, padded):
    def lists(rows):
        found = [list(np.flatnonzero(row) + 1) for row in rows]
        return [row + [0] * (max(map(len, found)) - len(row)) * padded for row in found]

    columns, rows = matrix.sum(axis=0), matrix.sum(axis=1)
    head = [matrix.shape[::-1], (columns.max(), rows.max()), columns, rows]
    return "\n".join(
        " ".join(map(str, row)) for row in head + lists(matrix.T) + lists(matrix)
    ).encode()


HALVES = {
    "dense": lambda h: saved(np.savetxt, h),
    "npy": lambda h: saved(np.save, np.asfortranarray(h.astype(bool))),
    "npz": lambda h: saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix(h)),
    "mtx": lambda h: saved(scipy.io.mmwrite, scipy.sparse.coo_matrix(h)),
    "mtx array": lambda h: saved(scipy.io.mmwrite, h),
    "alist": lambda h: alist_of(h, padded=True),
    "alist transposed": lambda h: alist_of(h.T, padded=False),
}


@pytest.mark.parametrize("kind", HALVES)
@pytest.mark.parametrize("names", [("a_hx.txt", "a_hz.txt"), ("H_X1", "h_z1"), ("QX4.m", "QZ4.m")])
def test_a_half_asks_for_its_sibling_and_then_finds_it(tmp_path, kind, names):
    hx, hz = (tmp_path / name for name in names)
    hx.write_bytes(HALVES[kind](HX))
    with pytest.raises(InputError, match="Give the Hz file"):
        load_code(hx)
    hz.write_bytes(HALVES[kind](HZ))
    assert [load_code(*paths).rows for paths in ([hx], [hz], [hx, hz], [hz, hx], [(hx, hz)])] == [
        C
    ] * 5


@pytest.mark.parametrize(
    "content",
    [
        saved(np.savez, Hz=HZ, lx=HX, Hx=HX),
        saved(
            scipy.io.savemat,
            {"H_X": HX, "H_Z": scipy.sparse.csc_matrix(HZ * 1.0), "n": 4},
            do_compression=True,
        ),
    ],
    ids=["npz", "mat"],
)
def test_both_halves_in_one_archive(tmp_path, content):
    assert opened(tmp_path, content)[0].model.code.rows == C


@pytest.mark.parametrize(
    ("text", "reading", "rows"),
    [("1 3 2 / 2 2 0", "ixzy", B), ("X1 X2 / Z1 Z2", "from-0", ["IXX", "IZZ"])],
)
def test_an_ambiguity_is_said_and_can_be_settled(tmp_path, text, reading, rows):
    path = tmp_path / "code.txt"
    path.write_text(lines(text))
    with pytest.warns(UserWarning, match=reading):
        assert load_code(path).rows != rows
    assert load_code(path, reading=reading).rows == rows


def test_one_matrix_serves_as_both_halves_only_on_request(tmp_path):
    path = tmp_path / "hamming.txt"
    path.write_text("0001111\n0110011\n1010101")
    with pytest.warns(UserWarning, match="classical.*self-dual"):
        assert load_code(path) == load_code("hamming")
    assert load_code(path, reading="self-dual") == load_code("steane")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("XZQXI / IXZZX / XIXZZ", "Line 1, column 3"),
        ("Title / XZZX1 / IXZZX", "Line 2, column 5"),
        ("QZQXI / IXZZX", "Line 1, column 1"),
        ("XZZXI / IXZZX / oops", "Line 3, column 1"),
        ("XZZXI / IXZZ", "Line 2, column 1: this row has 4"),
        ("XZZXI IXZZ", "column 7: this row has 4"),
        ("1 1 O 0 1 1 / 0 0 0 1 1 0", "Line 1, column 5"),
        ("1 1 0 0 1 7 / 0 0 0 1 1 0", "Line 1, column 11"),
        ("1 1 0 0 1 1 / 0 0 0.5 1 1 0", "Line 2, column 6"),
        ("prose / [1 1 0|0 l 1] / [0 0 0|1 1 0]", "Line 2, column 10"),
        ("[[1 1 0 0 1 1] / [0 0 0 1 1 0]", "before its last bracket"),
        ("#DIV/0!,1,0,0,1,1 / 0,0,0,1,1,0", "Line 1, column 1"),
        ("about 1,1,0,0,1,1 / 0,0,0,1,1,0", "Line 1, column 1"),
        ("missing,Y,Z,I / Z,Z,I,I", "Line 1, column 1"),
        ("Checks: XYZ / ZZI", "Line 1, column 1"),
        ("X0 Q1 Z2 / Z0 Z1", "Line 1, column 4"),
        ("X0 Y0", "twice"),
        ("XI / ZI", "Rows 1 and 2 anticommute"),
        ('["XQZ", "ZZI"]', "Item 1, column 2"),
        ('{"n": 4, / "checks": ]', "Line 2, column 11"),
        (
            "3 2 / 2 3 / 2 2 1 / 3 2 / 1 2 / 1 2 / 2 0 / 1 2 3 / 1 2 0",
            "disagree about row 1, column 3",
        ),
        ("3 2 / 2 3 / 2 2 1 / 3 2 / 1 2 / 1 2", "ends at line 6"),
        (f"{MM} integer general / % Field: GF(3) / 1 2 1 / 1 1 1", r"GF\(3\)"),
        (f"{MM} integer general / 1 2 1 / 1 3 1", "Line 3, column 3"),
        ("Dear diary", "Readable are"),
        ("", "no checks"),
        ("X999999999", "limit"),
        ("9000000 9000000 / 4 4", "limit"),
        (f"{MM} integer general / 10 10 900000000", "limit"),
        ('{"n": 99999999999, "checks": {"X": [[0]]}}', "limit"),
        pytest.param("X" * 30_000, "limit", id="long row"),
    ],
)
def test_mistakes_are_named_and_placed(text, message):
    with pytest.raises(InputError, match=message):
        open_text(lines(text), "code")


def huge_npy():
    header = {"descr": "<i8", "fortran_order": False, "shape": (30_000, 30_000)}
    return saved(np.lib.format.write_array_header_1_0, header)


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (huge_npy(), "limit"),
        (zipped("hx.npy", huge_npy()), "limit"),
        (saved(np.save, np.array([[{}]], dtype=object)), "never loaded"),
        (pickle.dumps([1]), "never loaded"),
        (saved(np.save, np.array([[1, np.nan]])), "row 1, column 2 is nan"),
        (saved(np.savez, a=HX, b=HZ), "expected hx and hz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_binary_files(content, message):
    with pytest.raises(InputError, match=message):
        read_bytes(content)


@pytest.mark.parametrize("name", ["code_lx.txt", "GB_48_6_G.alist"])
def test_logical_operators_are_not_taken_for_checks(tmp_path, name):
    with pytest.raises(InputError, match="logical operators"):
        opened(tmp_path, b"1 1 0 0", name)


@given(seed=st.integers(0, 10**6), suffix=st.sampled_from(list(FORMATS)))
def test_a_round_trip_is_exact(tmp_path_factory, seed, suffix):
    rng = np.random.default_rng(seed)
    code = random_code(rng, int(rng.integers(1, 12)), int(rng.integers(1, 7)))
    path = tmp_path_factory.mktemp("trip") / f"code{suffix}"
    save_matrix(code, path)
    # Checks that end in an identity by chance are first offered as [H | I].
    literal = next(each for each in open_files([path]) if not each.key.startswith("ds"))
    assert literal.model.code.rows == code.rows


def test_other_programs_read_our_exports(tmp_path):
    for suffix in FORMATS:
        save_matrix(code_of("XYZ ZZI"), tmp_path / f"b{suffix}")
    strings = [stim.PauliString(line) for line in (tmp_path / "b.txt").read_text().split()]
    assert [list(string) for string in strings] == [[1, 2, 3], [3, 3, 0]]
    assert scipy.io.mmread(tmp_path / "b.mtx").toarray().tolist() == [[1, 1 + 1j, 1j], [1j, 1j, 0]]
    symplectic = scipy.sparse.load_npz(tmp_path / "b.npz").toarray()
    assert symplectic.tolist() == [np.concatenate(s.to_numpy()).tolist() for s in strings]
    assert (tmp_path / "b.alist").read_text().strip() == lines(B_ALIST)


SAMPLES = [lines(text).encode() for text, _ in TEXTS] + [write(HZ) for write in HALVES.values()]


@settings(max_examples=1500)
@given(st.sampled_from(SAMPLES), st.integers(0, 10**9))
def test_damage_gives_a_code_or_our_own_error(tmp_path_factory, sample, seed):
    rng, damaged = np.random.default_rng(seed), bytearray(sample)
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(damaged) + 1)
        pool = list(sample + b"\n0919 []|-\xff\x00")
        damaged[start : start + rng.choice([0, 1, 1, 9, 999])] = rng.choice(
            pool, rng.integers(3)
        ).tolist()
    try:
        readings = opened(tmp_path_factory.getbasetemp(), bytes(damaged))
    except InputError:
        return
    assert readings[0].model.dimensions["k"] >= 0


def test_a_damaged_matlab_file_cannot_crash_us():
    content = bytearray(saved(scipy.io.savemat, {"hx": HX, "hz": HZ}))
    content[176:180] = b"\xff\xff\x00\x00"
    with pytest.raises(InputError, match="damaged"):
        read_bytes(bytes(content))
