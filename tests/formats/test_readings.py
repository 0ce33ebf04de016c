"""Which reading is taken, what is said about it, and what Python can pass."""

import json
import warnings

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import stim

from dsbp_gui import DecoderSettings, FaultModel, decode, decode_batch, load_code, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats import alist, matrix_market
from dsbp_gui.formats.saving import FORMATS, save_model
from tests.formats.test_reading import HALVES, saved

SIX = ["XXXXII", "IIXXXX", "ZZZZII", "IIZZZZ"]
H, NONE, ONE = (
    np.array([[1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 1]]),
    np.zeros((2, 6), int),
    np.eye(4, dtype=int),
)
XZ = np.block([[H, NONE], [NONE, H]])
WIDE = [row + "I" * i + row.strip("I")[0] + "I" * (3 - i) for i, row in enumerate(SIX)]
FIVE = np.array(
    [stim.PauliString(row).to_numpy() for row in load_code("five-qubit").rows], dtype=int
)


def text_of(matrix):
    return "\n".join(" ".join(map(str, row)) for row in matrix).encode()


def loaded(*sources, **options):
    """The code, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as said:
        return load_code(*sources, **options), " ".join(str(each.message) for each in said)


@pytest.fixture
def file(tmp_path):
    def write(content, name="code"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


AUGMENTED = {
    "letters": "\n".join(WIDE),
    "the paper's notation": "\n".join(
        f"{row} | {'0' * i}1{'0' * (3 - i)}" for i, row in enumerate(SIX)
    ),
    "sparse": "X1 X2 X3 X4 X7\nX3 X4 X5 X6 X8\nZ1 Z2 Z3 Z4 Z9\nZ3 Z4 Z5 Z6 Z10",
    "digits": text_of(np.hstack([np.vstack([H, 2 * H]), ONE])),
    "alist": alist.write(CheckMatrix.from_rows(WIDE)),
    "Matrix Market": matrix_market.write(CheckMatrix.from_rows(WIDE)),
    "JSON": json.dumps(WIDE),
    "[X | Z | I]": text_of(np.hstack([XZ, ONE])),
    "[X | Z | I] with bars": "\n".join(
        "|".join("".join(map(str, part)) for part in (row[:6], row[6:], one))
        for row, one in zip(XZ, ONE, strict=True)
    ),
    "[X I | Z 0]": saved(np.save, np.hstack([XZ[:, :6], ONE, XZ[:, 6:], 0 * ONE])),
    "the paper's CSS form": HALVES["alist"](
        np.hstack([XZ[:, :6], ONE[:, :2], XZ[:, 6:], ONE[:, 2:]])
    ),
    "a pair": saved(np.savez, hx=np.hstack([H, ONE[:2, :2]]), hz=np.hstack([H, ONE[:2, :2]])),
    "a pair with one identity": saved(
        np.savez, hx=np.hstack([H, ONE[:2]]), hz=np.hstack([H, ONE[2:]])
    ),
}


@pytest.mark.parametrize("name", AUGMENTED)
def test_syndrome_columns_are_recognised_and_said(file, name):
    code, said = loaded(file(AUGMENTED[name]))
    assert (code.rows, "[H | I]" in said) == (SIX, True)
    assert loaded(file(AUGMENTED[name]), reading="ds")[0] == code


def test_the_other_reading_stays_on_offer_and_a_repetition_code_is_left_alone(file):
    assert "reading='lines'" in loaded(file("\n".join(WIDE)))[1]
    assert load_code(WIDE, reading="lines").n == 10
    assert [loaded(["ZZI", "ZIZ"])[0].n, loaded(["ZZI", "ZIZ"])[1]] == [3, ""]


@pytest.mark.parametrize(
    "content",
    [
        "stabilizers\nXXXX\nZZZZ\nGauge operators:\nXXII\nZIZI",
        '{"stabilizers": ["XXXX", "ZZZZ"], "gauge_ops": ["XXII", "ZIZI"]}',
        saved(np.savez, hx=ONE.sum(0)[None], hz=ONE.sum(0)[None], gx=ONE, gz=ONE),
    ],
    ids=["text", "json", "npz"],
)
def test_gauge_operators_are_not_dropped_in_silence(file, content):
    for options in ({}, {"reading": "css" if isinstance(content, bytes) else "lines"}):
        code, said = loaded(file(content), **options)
        assert (code.rows, "gauge operators are ignored" in said) == (["XXXX", "ZZZZ"], True)


@pytest.mark.parametrize(
    "names", [("a_X.txt", "a_Z.txt"), ("pcmX", "pcmZ"), ("x-checks", "z-checks")]
)
def test_a_sibling_by_one_letter_is_found_from_either_side(file, names):
    paths = file("1 1 1 1", names[0]), file("1 1 0 0\n0 0 1 1", names[1])
    for path, other in zip(paths, names[::-1], strict=True):
        code, said = loaded(path)
        assert (code.rows, other in said) == (["XXXX", "ZZII", "IIZZ"], True)
    assert loaded(paths[1], reading="classical")[0].rows == ["1100", "0011"]


def test_whole_codes_are_neither_paired_nor_questioned(file):
    file(text_of(XZ), "memory_z.txt")
    assert loaded(file(text_of(XZ), "memory_x.txt")) == (load_code(SIX), "")
    assert loaded(file(text_of(FIVE.reshape(4, 10)))) == (load_code("five-qubit"), "")


@pytest.mark.parametrize(
    "text", ["11111111\n11110000\n11001100\n10101010", "101010000000\n010101000000"]
)
def test_rows_that_may_commute_by_chance_are_said_to(file, text):
    assert "reading='classical'" in loaded(file(text))[1]
    assert loaded(file(text), reading="classical")[0].rows == text.split()


def test_a_stray_blank_line_and_digits_that_are_css(file):
    assert loaded(file(text_of(XZ).replace(b"\n", b"\n\n", 1)))[0].rows == SIX
    assert loaded(file(text_of(np.vstack([H, 2 * H]))))[0].rows == SIX
    assert loaded(file("0001111\n\n0110011\n1010101"))[0] == load_code("hamming")


def test_halves_that_are_parts_or_empty(file):
    code, said = loaded(file(saved(np.savez, hx=FIVE[:, 0], hz=FIVE[:, 1])))
    assert (code, "X part and the Z part" in said) == (load_code("five-qubit"), True)
    assert loaded(XZ[:, :6], XZ[:, 6:])[0].rows == SIX
    for content in (
        saved(np.savez, hx=np.zeros((0, 6)), hz=H),
        saved(scipy.io.savemat, {"hx": [], "hz": H}),
        json.dumps({"hx": [], "hz": H.tolist()}),
    ):
        assert loaded(file(content))[0].rows == SIX[2:]


def gallager(n):
    rng, band = np.random.default_rng(0), np.kron(np.eye(n // 6, dtype=int), np.ones(6, dtype=int))
    return np.vstack([band[:, rng.permutation(n)] for _ in range(3)])


@pytest.mark.parametrize("kind", HALVES)
def test_a_lone_matrix_that_can_be_nothing_else_opens_as_classical(file, kind):
    code, said = loaded(file(HALVES[kind](gallager(96))))
    assert (code.n, code.k, code.m, "classical" in said) == (96, 50, 48, True)


def test_a_half_or_a_mistyped_code_is_asked_about(file, capsys):
    typo = FIVE.reshape(4, 10) ^ np.eye(4, 10, 9, dtype=int)
    for path, cause in (
        (file(text_of(typo)), "mistyped"),
        (file(text_of(gallager(96)), "hx"), "Hz"),
    ):
        assert main(["info", str(path)]) == 2
        assert "--reading classical" in capsys.readouterr().err
        with pytest.raises(ValueError, match=cause):
            load_code(path)
        assert (
            main(["info", str(path), "--reading", "classical", "--json", "--seconds", "0.01"]) == 0
        )
        assert json.loads(capsys.readouterr().out)["classical"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_classical_code_is_exported_and_read_again(tmp_path, suffix):
    save_model(load_model("hamming"), tmp_path / f"a{suffix}")
    assert loaded(tmp_path / f"a{suffix}")[0].rows == ["0001111", "0110011", "1010101"]


@pytest.mark.parametrize(
    "sources",
    [
        [SIX],
        [tuple(row.replace("I", "_") for row in SIX)],
        [np.array(SIX)],
        [np.array([list(row) for row in SIX])],
        [[*map(stim.PauliString, ["XXXX", "-__XXXX", "Z0*Z1*Z2*Z3", "__ZZZZ"])]],
        [XZ],
        [XZ.astype(bool).tolist()],
        [scipy.sparse.csr_array(XZ * 1.0)],
        [H, H.tolist()],
        [(scipy.sparse.lil_matrix(H), H)],
        [np.array([H, H])],
        [{"hx": H, "hz": scipy.sparse.coo_matrix(H)}],
        [load_code(SIX)],
    ],
    ids=lambda sources: type(sources[0]).__name__,
)
def test_python_takes_objects(sources):
    assert loaded(*sources) == (CheckMatrix.from_rows(SIX), "")


def test_settings_take_numpy_values_and_arrays_of_priors():
    plain = DecoderSettings(
        eps_d=0.25, bias=(1, 1, 10), max_iterations=5, osd=True, alpha=0.5, schedule="parallel"
    )
    numpy = DecoderSettings(
        eps_d=np.float32(0.25),
        bias=np.array([1, 1, 10]),
        max_iterations=np.int8(5),
        osd=np.True_,
        alpha=np.array(0.5),
        schedule=np.str_("parallel"),
    )
    assert (numpy, hash(numpy)) == (plain, hash(plain))
    code, syndrome = load_code("five-qubit"), [1, 0, 1, 1]
    wanted = decode(code, syndrome, DecoderSettings(eps_d=0.03, eps_s=0.02)).data_beliefs
    for qubits in (np.full(5, 0.03), np.tile([0.97, 0.01, 0.01, 0.01], (5, 1))):
        own = DecoderSettings(qubit_priors=qubits, flip_priors=np.full(4, 0.02))
        assert decode(code, syndrome, own).data_beliefs == pytest.approx(wanted)
    with pytest.raises(ValueError, match="priors for 4 qubits, but the code has 5"):
        decode(code, syndrome, DecoderSettings(qubit_priors=np.full(4, 0.03)))


def test_an_empty_or_sparse_batch_decodes():
    code, settings = load_code("five-qubit"), DecoderSettings(osd=True)
    for nothing in ([], np.zeros((0, 4)), scipy.sparse.csr_array((0, 4))):
        result = decode_batch(code, nothing, settings)
        assert (result.data_errors.shape, result.observables.shape) == ((0, 5), (0, 2))
    sparse = scipy.sparse.csr_matrix([[1, 1, 1, 1]])
    assert decode_batch(code, sparse, settings).data_errors.tolist() == [[0, 0, 0, 2, 0]]
    assert decode(code, sparse, settings).data_error.tolist() == [0, 0, 0, 2, 0]


WRONG = [
    None,
    3,
    2.5,
    "x",
    b"x",
    [],
    [None],
    [[None]],
    [[1], [1, 0]],
    {},
    {1: 2},
    {"a"},
    object(),
    print,
]
WRONG += [np.array(1), np.ones((2, 2, 2, 2)), np.array([1j]), stim.Tableau(2), ["XQ", 5], [H, H, H]]
CALLS = {
    "load_code": lambda x: load_code(x),
    "hz": lambda x: load_code(H, x),
    "reading": lambda x: load_code(SIX, reading=x),
    "load_model": lambda x: load_model(x),
    "cycles": lambda x: load_model("steane", cycles=x),
    "priors": lambda x: load_model(H, priors=x),
    "observables": lambda x: load_model(H, priors=0.1, observables=x),
    "build": lambda x: FaultModel.build({"a": 0.1}, x),
    "terms": lambda x: FaultModel.build({"a": 0.1}, {"c": x}),
    "prior": lambda x: FaultModel.build({"a": x}, {"c": ["a"]}),
    **{
        f"{run.__name__} {place}": lambda x, run=run, place=place: run(
            *(
                x if i == place else own
                for i, own in enumerate(
                    [load_code(SIX), np.zeros((1, 4)[run is decode :]), DecoderSettings()]
                )
            )
        )
        for run in (decode, decode_batch)
        for place in range(3)
    },
    **{name: lambda x, name=name: DecoderSettings(**{name: x}) for name in vars(DecoderSettings())},
}


@pytest.mark.filterwarnings("ignore:Taken as")
@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_type_gives_our_own_error(name):
    refused = 0
    for value in WRONG:
        try:
            CALLS[name](value)
        except InputError:
            refused += 1
    assert refused >= len(WRONG) - 4
