import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dsbp_gui.errors import InputError
from dsbp_gui.formats.opening import open_text
from tests.formats.test_reading import DISGUISES, lines, opened, zipped
from tests.support import random_code

SIX = ["XXXXII", "IIXXXX", "ZZZZII", "IIZZZZ"]
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
FOUR = ["XXXX", "ZZII", "IIZZ"]
PRINTOUTS = {
    "blanks": ("XXXX   /   XXXX / ZZZZ   /   ZZZZ", SIX),
    "blanks, trimmed": ("XXXX /   XXXX / ZZZZ /   ZZZZ", SIX),
    "blanks, quoted": ('["XXXX  ", "  XXXX", "ZZZZ  ", "  ZZZZ"]', SIX),
    "sloppy indentation": ("XZZXI /  IXZZX / XIXZZ /    ZXIXZ", FIVE),
    "indented, no I": ("XXXX /  ZZZZ", ["XXXX", "ZZZZ"]),
    "dashes": ("XXXX-- / --XXXX / ZZZZ-- / --ZZZZ", SIX),
    "signs and dashes": ("+XZZX- / --XZZX / +X-XZZ / -ZX-XZ", FIVE),
    "joined by dashes": ("X-Z-Z-X-I / I-X-Z-Z-X / X-I-X-Z-Z / Z-X-I-X-Z", FIVE),
    "signs": ("-XZZXI / IXZZX / -XIXZZ / ZXIXZ", FIVE),
    "signs, no I": ("-XXXX / ZZZZ", ["XXXX", "ZZZZ"]),
    "trailing commas": ("X,Z,Z,X,I, / I,X,Z,Z,X, / X,I,X,Z,Z, / Z,X,I,X,Z,", FIVE),
    "spacer column": ("1,1,1,1,,0,0,0,0 / 0,0,0,0,,1,1,0,0 / 0,0,0,0,,0,0,1,1", FOUR),
    "empty strings": ('[["X","X","X","X"], ["Z","Z","",""], [""," ","Z","Z"]]', FOUR),
    "LaTeX array": (
        r"$H = \left(\begin{array}{cccc|cccc} / 1&1&1&1&0&0&0&0 \\ \hline / 0&0&0&0& / 1&1&0&0\\ "
        r"0&0&0&0&0&0&1&1 / \end{array}\right)$",
        FOUR,
    ),
    "LaTeX table": (
        r"\begin{tabular}{c|cccc} / $M_1$ & $\sigma_x$ & $\sigma_x$ & $\sigma_x$ & $\sigma_x$ \\ / "
        r"$M_2$ & $\sigma_z$ & $\sigma_z$ & $I$ & $I$ \\ / "
        r"$M_3$ & & & $\sigma_z$ & $\sigma_z$ \\ / "
        r"\hline / $\overline{X}$ & $X$ & $X$ & $I$ & $I$ \\ / \end{tabular}",
        FOUR,
    ),
    "LaTeX products": (
        r"g_1 &= X \otimes X \otimes X \otimes X \\ / g_2 &= Z \otimes Z \otimes I \otimes I \\ / "
        r"g_3 &= I \otimes I \otimes Z \otimes Z",
        FOUR,
    ),
    "LaTeX subscripts": (r"S_1 = X_{1}X_{2}X_{3}X_{4} \\ / S_2 = Z_1 Z_2 \\ / S_3 = Z_3 Z_4", FOUR),
    "Mathematica": (
        "Out[7]= {{1, 1, 1, 1, 0, 0, 0, 0}, {0, 0, 0, 0, 1, / 1, 0, 0}, {0, 0, 0, 0, 0, 0, 1, 1}}",
        FOUR,
    ),
    "Mathematica strings": ('{"XXXX", "ZZII", "IIZZ"}', FOUR),
    "C": (
        "int H[3][8] = { / {1,1,1,1,0,0,0,0}, / {0,0,0,0,1,1,0,0}, / {0,0,0,0,0,0,1,1} / };",
        FOUR,
    ),
    "GAP's Display": (
        "gap> Display(H); /  1 1 1 1 . . . . /  . . . . 1 1 . . /  . . . . . . 1 1",
        FOUR,
    ),
    "GAP's Print": (
        "[ [ Z(2)^0, Z(2)^0, 0*Z(2), 0*Z(2) ], /   [ 0*Z(2), 0*Z(2), Z(2)^0, Z(2)^0 ] ]",
        ["XX", "ZZ"],
    ),
    "GAP's input": ("H := [[1,1,1,1,0,0,0,0],[0,0,0,0,1,1,0,0],[0,0,0,0,0,0,1,1]]*Z(2);", FOUR),
    "Magma": (
        "[[4, 1]] Quantum code over GF(2^2), stabilised by: / [  1   1   1   1] / "
        "[w^2 w^2   0   0] / [  0   0 w^2 w^2]",
        ["XXXX", "YYII", "IIYY"],
    ),
    "omega": (
        r"1 & \omega & \omega & 1 & 0 \\ / 0 & \bar{\omega} & 1 & 1 & \bar\omega",
        ["XZZXI", "IYXXY"],
    ),
    "Stim": (
        '[stim.PauliString("+XXXX"), stim.PauliString("-ZZ__"), / stim.PauliString("+__ZZ")]',
        FOUR,
    ),
    "pandas, printed": (
        "   0  1  2  3 / 0  X  X  X  X / 1  Z  Z  I  I / 2  I  I  Z  Z / [3 rows x 4 columns]",
        FOUR,
    ),
    "pandas, strings": (",stabilizer / 0,XXXX / 1,ZZII / 2,IIZZ", FOUR),
    "pandas, named": (
        "x1,z1,x2,z2,x3,z3,x4,z4 / 1,0,1,0,1,0,1,0 / 0,1,0,1,0,0,0,0 / 0,0,0,0,0,1,0,1",
        FOUR,
    ),
    "remarks": (
        'Check;q1;q2;q3;q4;Remarks / S1;X;X;X;X;"big; heavy" / S2;Z;Z;I;I; / S3;I;I;Z;Z;new',
        FOUR,
    ),
    "remarks on strings": ("XXXX\tthe only X check / ZZII\t / IIZZ\tsee above (twice)", FOUR),
    "Markdown": (
        "| | 1 | 2 | 3 | 4 | / |---|---|---|---|---| / | g1 | X | X | X | X | / | g2 | Z | Z | | | "
        "/ | g3 | | | Z | Z |",
        FOUR,
    ),
    "labels": ("g1 X X X X / g2 Z Z I I / g3 I I Z Z", FOUR),
    "size first": ("3 8 / 1 1 1 1 0 0 0 0 / 0 0 0 0 1 1 0 0 / 0 0 0 0 0 0 1 1", FOUR),
    "R": (
        "     [,1] [,2] [,3] [,4] / [1,]    1    1    0    0 / [2,]    0    0    1    1",
        ["XX", "ZZ"],
    ),
    "Julia": (
        "3×8 SparseMatrixCSC{Int64, Int64} with 8 stored entries: /  1 1 1 1 ⋅ ⋅ ⋅ ⋅ /  ⋅ ⋅ ⋅ ⋅ 1 "
        "1 ⋅ ⋅ /  ⋅ ⋅ ⋅ ⋅ ⋅ ⋅ 1 1",
        FOUR,
    ),
    "long words": (
        " / ".join(
            "\t".join(str(bit == letter) for letter in "XZ" for bit in row.ljust(60, "I"))
            for row in FOUR
        ),
        [row.ljust(60, "I") for row in FOUR],
    ),
}


@pytest.mark.parametrize("name", PRINTOUTS)
def test_what_people_paste(tmp_path, name):
    text, rows = PRINTOUTS[name]
    assert open_text(lines(text), "code")[0].model.code.rows == rows
    for disguise in ("utf-16", "blank lines", "fenced", "title", "lower case"):
        content = DISGUISES[disguise](lines(text)) if text.isascii() else lines(text).encode()
        assert opened(tmp_path, content)[0].model.code.rows == rows, disguise


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[1 1 1 ... 0 0 0] /  [0 0 1 ... 0 0 0] /  ... /  [0 0 0 ... 1 1 1]]", "shortened"),
        ("[[1 1 0 0] /  [0 0 1 1] /  ... /  [0 0 1 1]]", "Line 3.*shortened"),
        (r"X & X & \cdots & X \\ / Z & Z & \cdots & Z", "shortened"),
        ("name: six / h: /   - [1, 1, 0, 0] /   - [0, 0, 1, 1]", "YAML"),
        ("  (0, 1)\t1 /   (0, 2)\t1 /   (1, 0)\t1", "scipy's print-out"),
        ("H = / Columns 1 through 2 / 1 1 / 0 0 / Columns 3 through 4 / 0 0 / 1 1", "MATLAB"),
        ("<!DOCTYPE html> / <p>XXXX</p>", "HTML"),
        ("import numpy as np / h = np.eye(3)", "a program"),
        ("OPENQASM 2.0; / qreg q[2];", "OpenQASM"),
        (",0,1,2,3,4 / 0,1,1,0,0,1 / 1,0,o,1,1,0", "Line 3, column 5: found 'o'"),
        ("[[1,1,,0], [0,,1,1]]", "Line 1.*missing"),
        ("X,X,X,X / Z,Z,I", "Line 2.*this row has 3"),
    ],
)
def test_what_stays_unreadable_is_named(text, message):
    with pytest.raises(InputError, match=message):
        open_text(lines(text), "code")


def test_a_workbook_is_named(tmp_path):
    with pytest.raises(InputError, match="Excel workbook; save the sheet as CSV"):
        opened(tmp_path, zipped("xl/workbook.xml", "<workbook/>"))


@st.composite
def writings(draw):
    """A code with no idle qubit, and a text of it."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    code = random_code(rng, int(rng.integers(4, 10)), int(rng.integers(2, 6)))
    dense = code.dense()
    assume(dense.any(axis=0).all() and not dense.all())
    if is_binary := draw(st.booleans()):
        dense = np.hstack([(dense == 1) | (dense == 2), dense >= 2]).astype(int)
        assume(dense[:, [0, -1]].any(axis=0).all())
    between = draw(st.sampled_from(["", " ", "  ", ",", ", ", ";", "\t", " & ", " | "]))
    marks = [*"0.-_·*" * is_binary, *"I.-_·*01" * (not is_binary), " " * (not between.strip(" "))]
    symbols = [draw(st.sampled_from(marks)), *("1" if is_binary else "XYZ")]
    rows = [[symbols[value] for value in row] for row in dense.tolist()]
    if between.strip(" ") or (between and symbols[0] != " "):
        if draw(st.booleans()):
            rows = [[f"S{number}", *row] for number, row in enumerate(rows, 1)]
        if between.strip(" ") and draw(st.booleans()):
            rows = [[*row, "checked" * (number % 2)] for number, row in enumerate(rows, 1)]
    frame = {" & ": "{} \\\\", " | ": "| {} |"}.get(between, "{}")
    texts = [frame.format(between.join(row)) for row in rows]
    return code, "\n".join(texts)


@settings(max_examples=1500)
@given(writings())
def test_however_a_code_is_written_it_opens_as_that_code_or_is_refused(writing):
    code, text = writing
    try:
        first, *others = open_text(text, "code")
    except InputError:
        return
    if first.key == "ds":  # it ends in an identity by chance, which is said
        assert first.reason
        assert code in [other.model.code for other in others]
    else:
        assert first.model.code == code
