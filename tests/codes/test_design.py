import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui.codes import classical, design, facts
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.codes.distance import distance, ds_distance
from dsbp_gui.codes.products import hypergraph_product
from dsbp_gui.codes.protection import protect
from dsbp_gui.errors import InputError
from tests.support import code_of, random_code


@pytest.mark.parametrize(
    ("name", "d", "ds"),
    [
        ("example", 1, 1),
        ("five-qubit", 3, 2),
        ("five-qubit-ds", 3, 3),
        ("steane", 3, 2),
        ("steane-ds", 3, 3),
        ("hp129", 3, 2),
        ("hp129-ds", 3, 3),
        ("shor", 3, 2),
        ("surface-7", 7, 2),
        ("xzzx-5", 5, 2),
        ("toric-4", 4, 3),
        ("bb72", 6, 4),
    ],
)
def test_distances_and_their_witnesses(name, d, ds):
    code = catalogue_code(name)
    plain, with_flips = distance(code, 60), ds_distance(code, 60)
    assert (plain.exact, with_flips.exact) == (d, ds)
    assert not plain.witness.flips.any()
    for witness in (plain.witness, with_flips.witness):
        assert np.array_equal(code.syndrome(witness.error), witness.flips)
        assert not code.is_stabilizer(witness.error)


@given(st.integers(0, 10**6))
def test_distances_against_enumeration(seed):
    code = random_code(np.random.default_rng(seed), 5, 4)
    errors = [np.array(e, np.uint8) for e in itertools.product(range(4), repeat=5)]
    costs = [
        (np.count_nonzero(e), code.syndrome(e).sum()) for e in errors if not code.is_stabilizer(e)
    ]
    assert distance(code).exact == min(weight for weight, lit in costs if not lit)
    assert ds_distance(code).exact == min(weight + lit for weight, lit in costs)


def test_out_of_time_gives_true_bounds():
    found = distance(catalogue_code("bb144"), 0.3)
    assert found.exact is None
    assert found.at_least <= 12 <= found.witness.weight


def test_theorem_2():
    assert facts.theorem_2(catalogue_code("hp129-ds")).holds
    assert facts.theorem_2(catalogue_code("steane")).offending == {0, 1, 3}
    assert facts.theorem_2(code_of("XXXX XXXX ZZZZ ZZZZ")).repeated_columns == (0, 1, 2, 3)
    assert not facts.theorem_2(catalogue_code("five-qubit-ds")).holds


def test_four_cycles():
    assert facts.four_cycles(catalogue_code("example")) == 1
    assert facts.four_cycles(catalogue_code("five-qubit")) == 6 * 3


def test_moves():
    code = code_of("XXXX ZZII IIZZ")
    assert design.multiply_into(code, 0, 1).rows == ["XXXX", "YYXX", "IIZZ"]
    assert design.add_product(code, [1, 2]).rows[3] == "ZZZZ"
    assert design.delete_rows(code, [1]).rows == ["XXXX", "IIZZ"]
    assert design.move_row(code, 2, 0).rows == ["IIZZ", "XXXX", "ZZII"]
    assert design.set_entry(code, 1, 0, 2).rows[1] == "YZII"


@pytest.mark.parametrize(
    ("name", "keep_css", "added"),
    [
        ("hp129", True, 0),
        ("steane", True, 2),
        ("steane", False, 0),
        ("five-qubit", True, 1),
        ("surface-5", True, 0),
    ],
)
def test_protection_reaches_three_with_the_same_group(name, keep_css, added):
    code = catalogue_code(name)
    found = protect(code, keep_css=keep_css)
    assert (ds_distance(found.code).exact, found.added, found.code.k) == (3, added, code.k)
    assert all(code.is_stabilizer(row) for row in found.code.dense())
    assert found.code.css == (code.css and keep_css)
    assert found.code.edges <= 1.5 * code.edges


@pytest.mark.parametrize(
    ("name", "reason"),
    [("example", "never exceed"), ("five-qubit", "no way"), ("steane-ds", "already")],
)
def test_protection_says_when_it_finds_nothing(name, reason):
    with pytest.raises(InputError, match=reason):
        protect(catalogue_code(name), most_added=0)


def test_products_of_classical_codes():
    planar = hypergraph_product(classical.repetition(3), classical.repetition(3), "planar")
    assert (planar.n, planar.k, distance(planar).exact) == (13, 1, 3)
    hamming = hypergraph_product(classical.hamming(3), classical.hamming(3), "hamming")
    assert (hamming.n, hamming.k) == (58, 16)


@pytest.mark.parametrize(
    ("text", "cause"), [("1+x+x^2", "factor"), ("1+y", "term"), ("x+x", "zero")]
)
def test_bad_polynomials(text, cause):
    with pytest.raises(InputError, match=cause):
        classical.cyclic(7, text)
