import math
import re
from dataclasses import replace

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, audit, explain, load_code, load_model
from dsbp_gui.decoding.settings import SCHEDULES
from tests.audit import foreign
from tests.decoding.variants import VARIANTS, named

BITS = ["11011000", "10110100", "01110011", "00001101", "10000011"]
QUBITS = load_code("five-qubit-ds").rows
# Rows, prior ε_S (None: the flips are left out), and a syndrome.
PROBLEMS = {
    "bits": (BITS, None, [1, 1, 0, 1, 0]),
    "paulis": (QUBITS, None, [1, 0, 0, 0, 1]),
    "flips": (QUBITS, 0.02, [1, 0, 1, 0, 1]),
}
RECORDS = {
    "all": ("to_checks", "to_variables", "beliefs"),
    "to_checks": ("to_checks",),
    "to_variables": ("to_variables",),
    "beliefs": ("beliefs",),
}
each_problem = pytest.mark.parametrize("name", PROBLEMS)
each_schedule = pytest.mark.parametrize("schedule", SCHEDULES)


def matrix(rows):
    return np.array([[int(bit) for bit in row] for row in rows])


def recorded(name, schedule="parallel", iterations=4, eps_d=0.07, **how):
    rows, eps_s, syndrome = PROBLEMS[name]
    with np.errstate(all="ignore"):
        return foreign.decode(
            *foreign.problem(rows, eps_d, eps_s), syndrome, schedule, iterations, **how
        )


def audited(name, run, schedule="parallel", keys=None, **settings):
    rows, eps_s, syndrome = PROBLEMS[name]
    model = matrix(rows) if name == "bits" else "five-qubit-ds"
    settings = {"eps_d": 0.07, "eps_s": eps_s or 0, "schedule": schedule} | settings
    return audit(model, syndrome, DecoderSettings(**settings), {k: run[k] for k in keys or run})


def assert_agrees(report):
    assert (report.agrees, report.first, report.cause) == (True, None, None), str(report)


@each_problem
@each_schedule
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_sound_run_agrees_whatever_of_it_is_recorded(name, schedule, dtype):
    run = recorded(name, schedule, 25, dtype=dtype)
    for keys in RECORDS.values():
        assert_agrees(audited(name, run, schedule, keys))


@each_problem
@each_schedule
@pytest.mark.parametrize(
    "how", [{"scaling": 0.8}, {"damping": 0.4}, {"scaling": 1, "damping": 0.2}]
)
def test_a_run_agrees_with_the_settings_that_it_has(name, schedule, how):
    settings = how | ({"rule": "min-sum"} if "scaling" in how else {})
    run = recorded(name, schedule, 8, **how)
    for keys in RECORDS.values():
        assert_agrees(audited(name, run, schedule, keys, **settings))


@each_problem
@each_schedule
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_conventions_are_named_and_are_no_fault(name, schedule, dtype):
    run = recorded(name, schedule, 10, dtype=dtype)
    negated = {key: -rows if rows.ndim == 2 else rows for key, rows in run.items()}
    as_d = {k: np.tanh(rows / 2) if k.startswith("to_") else rows for k, rows in run.items()}
    for theirs, words in ((negated, "signs are the opposite"), (as_d, "d and δ")):
        assert_agrees(report := audited(name, theirs, schedule))
        assert words in str(report)


@each_problem
def test_numbers_that_were_rounded_or_widened_are_no_fault(name):
    single = recorded(name, iterations=10, dtype=np.float32)
    assert_agrees(audited(name, {k: np.log(np.exp(a.astype(float))) for k, a in single.items()}))
    printed = {k: np.char.mod("%.6g", a).astype(float) for k, a in recorded(name).items()}
    assert_agrees(audited(name, printed))


def test_to_checks_may_be_recorded_on_either_side_of_its_update():
    run = recorded("flips", iterations=5)
    late = {key: rows[1:] if key == "to_checks" else rows[:-1] for key, rows in run.items()}
    assert_agrees(report := audited("flips", late))
    assert "of the next iteration" in str(report)
    late["to_checks"][3, 7] += 1
    first = audited("flips", late).first
    assert (first.iteration, first.kind, first.check, first.variable) == (4, "to_checks", 1, 3)

    early = recorded("flips", "serial-variable")
    early["to_checks"] = np.vstack([run["to_checks"][:1], early["to_checks"][:-1]])
    assert_agrees(audited("flips", early, "serial-variable"))


@pytest.mark.parametrize("padding", ["edge", 0, math.nan])
def test_a_run_may_stop_when_it_has_converged_but_not_before(padding):
    def padded(syndrome):
        run = foreign.decode(*foreign.problem(BITS, 0.07), syndrome, "parallel", 2)
        how = {"mode": "edge"} if padding == "edge" else {"constant_values": padding}
        run = {key: np.pad(rows, [(0, 5), (0, 0)], **how) for key, rows in run.items()}
        return audit(matrix(BITS), syndrome, DecoderSettings(eps_d=0.07, schedule="parallel"), run)

    assert_agrees(padded([1, 1, 0, 0, 1]))
    assert padded([1, 1, 0, 1, 0]).first.iteration == 3


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("keys", RECORDS.values(), ids=RECORDS)
def test_a_long_oscillating_run_raises_no_false_alarm(dtype, keys):
    rows = load_code("five-qubit").rows
    run = foreign.decode(*foreign.problem(rows, 0.01), [1] * 4, "parallel", 120, dtype=dtype)
    assert run["beliefs"][-2:, 0].argmax(axis=1).tolist() == [2, 0]
    settings = DecoderSettings(schedule="parallel")
    assert_agrees(audit("five-qubit", "1111", settings, {key: run[key] for key in keys}))


@pytest.mark.parametrize("guard", [1e-6, 1e-7, 1e-9, 1e-12])
def test_a_guard_against_infinity_is_no_fault(guard):
    run = foreign.decode(*foreign.problem(BITS, 0.001), [0] * 5, "parallel", 8, guard=guard)
    assert run["to_variables"].max() == pytest.approx(math.log(2 / guard), abs=0.01)
    settings = DecoderSettings(eps_d=0.001, schedule="parallel")
    assert_agrees(audit(matrix(BITS), [0] * 5, settings, run))


KNOWN = [
    ({"bug": "own-at-variable"}, "own-message-at-variable", ""),
    ({"bug": "own-at-check"}, "own-message-at-check", ""),
    ({"bug": "no-syndrome"}, "syndrome-ignored", ""),
    ({"bug": "half-angle"}, "half-angle", ""),
    ({"bug": "prior-missing"}, "prior-missing", ""),
    ({"eps_d": 0.031}, "prior", "0.031"),
    ({"scaling": 1}, "rule", "unscaled"),
    ({"scaling": 0.625}, "rule", "0.625"),
    ({"damping": 0.35}, "damping", "0.35"),
    ({"clip": 2.25}, "clipping", "±2.25"),
]


@each_problem
@each_schedule
@pytest.mark.parametrize(("how", "cause", "words"), KNOWN, ids=[str(each[0]) for each in KNOWN])
def test_a_known_mistake_is_named_and_placed(name, schedule, how, cause, words):
    run, sound = recorded(name, schedule, **how), recorded(name, schedule)
    report = audited(name, run, schedule)
    assert (report.agrees, report.cause) == (False, cause), str(report)
    assert words in str(report)
    assert_first_is_where_they_part(name, schedule, report.first, run, sound)
    assert audited(name, run, schedule, ["beliefs"]).cause == cause


def assert_first_is_where_they_part(name, schedule, first, run, sound):
    """Up to its first mistake a run is the sound one, so comparing the two finds the place."""
    rows, eps_s, _ = PROBLEMS[name]
    edges = np.argwhere(np.array(foreign.problem(rows, 0.1, eps_s)[0]) != "I").tolist()
    places = []
    for order, kind in enumerate(["to_checks", "to_variables"]):
        for row, edge in np.argwhere(~np.isclose(run[kind], sound[kind], 1e-5, 1e-5)).tolist():
            check, variable = edges[edge]
            turn = {"parallel": (0, order), "serial": (check, order)}.get(schedule)
            numbers = (run[kind][row, edge], sound[kind][row, edge])
            places.append((row + 1, turn or (variable, -order), check, variable, kind, numbers))
    iteration, _, check, variable, kind, numbers = min(places)
    assert (first.iteration, first.kind) == (iteration, kind)
    assert (first.check, first.variable) == (check, variable)
    assert (first.got, first.expected) == pytest.approx(numbers)


@each_problem
@each_schedule
@pytest.mark.parametrize(
    "bug", ["factor-two", "prior-twice", "last-neighbour-skipped", "syndrome-shifted"]
)
def test_a_mistake_that_is_not_in_the_table_is_placed_and_given_no_cause(name, schedule, bug):
    run = recorded(name, schedule, bug=bug)
    report = audited(name, run, schedule)
    assert report.cause == "unknown", str(report)
    assert_first_is_where_they_part(name, schedule, report.first, run, recorded(name, schedule))
    assert audited(name, run, schedule, ["beliefs"]).cause == "unknown"


def test_what_the_differences_share_is_said():
    report = str(audited("bits", recorded("bits", bug="factor-two")))
    assert "Only the array to_variables departs" in report
    assert "is 0.5 times what follows" in report
    aliased = {key: rows[[3] * 4] for key, rows in recorded("bits").items()}
    report = audited("bits", aliased)
    assert ".copy()" in str(report)
    assert report.first.expected == pytest.approx(math.log(0.93 / 0.07))


def test_a_run_that_gives_up_early_is_sound_but_is_asked_about_it():
    assert_agrees(report := audited("bits", recorded("bits", iterations=1)))
    assert "stop too soon" in str(report)
    assert "too soon" not in str(audited("bits", recorded("bits", iterations=1), max_iterations=1))


def test_mistakes_that_give_the_same_run_are_both_named():
    syndrome, rows = [1, 0, 0, 1, 0, 0], load_code("steane").rows
    run = foreign.decode(*foreign.problem(rows, 0.08), syndrome, "parallel", 3, bug="y-unseen")
    report = audit("steane", syndrome, DecoderSettings(eps_d=0.08, schedule="parallel"), run)
    assert (report.cause, "Y to commute" in str(report), "Or: " in str(report)) == ("pauli", 1, 1)


@each_schedule
@pytest.mark.parametrize("keys", RECORDS.values(), ids=RECORDS)
def test_another_schedule_is_named(schedule, keys):
    for meant in set(SCHEDULES) - {schedule}:
        report = audited("flips", recorded("flips", schedule), meant, keys)
        assert report.cause == "schedule"
        assert f"with the {schedule} schedule" in str(report)


def test_a_bug_under_another_schedule_is_no_single_cause_but_both_are_told():
    report = audited("bits", recorded("bits", bug="own-at-variable"), "serial")
    assert report.cause == "unknown"
    assert re.search("parallel schedule.*own message", str(report))


@pytest.mark.parametrize(
    ("bug", "words"),
    [("x-and-z", "X and Z"), ("y-unseen", "Y to commute"), ("all-anticommute", "own Pauli")],
)
def test_wrong_paulis_are_named(bug, words):
    report = audited("flips", recorded("flips", bug=bug))
    assert (report.cause, words in str(report)) == ("pauli", True)


def test_a_whole_epsilon_for_each_pauli_is_named():
    report = audited("paulis", recorded("paulis", eps_d=0.21))
    assert (report.cause, "ε/3" in str(report)) == ("prior", True)


def test_a_cause_is_found_under_the_runs_own_convention_and_told_in_it():
    run = recorded("bits", bug="own-at-check")
    theirs = {"to_checks": -np.tanh(run["to_checks"] / 2)}
    theirs["to_variables"] = -np.tanh(run["to_variables"] / 2)
    report = audited("bits", theirs)
    assert report.cause == "own-message-at-check"
    assert (report.first.got, report.first.expected) == pytest.approx((0.86**4, 0.86**3))


def test_causes_that_a_short_run_cannot_tell_apart_are_not_chosen_between():
    rows, syndrome = ["1101100", "1011010", "0111001"], [1, 1, 0]
    run = foreign.decode(*foreign.problem(rows, 0.1), syndrome, "parallel", 1, damping=0.3)
    report = audit(matrix(rows), syndrome, DecoderSettings(eps_d=0.1, schedule="parallel"), run)
    assert report.cause == "unknown"
    assert "too short to tell rule, damping and clipping apart" in str(report)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("kind", RECORDS["all"])
def test_what_is_no_number_is_a_finding_with_its_place(kind, value):
    run = recorded("bits")
    run[kind][2, 5] = value
    for keys in (None, [kind]):
        first = (report := audited("bits", run, keys=keys)).first
        place = (None, 5) if kind == "beliefs" else (1, 2)
        assert (first.iteration, first.kind, first.check, first.variable) == (3, kind, *place)
        assert f"{kind}[2, 5]" in str(report)
        assert str(first.got) == str(value)


def test_a_bug_is_named_though_it_ends_in_infinity():
    run = recorded("bits", iterations=40, bug="own-at-variable", eps_d=0.001, guard=0)
    assert not np.isfinite(run["to_variables"]).all()
    report = audited("bits", run, eps_d=0.001)
    assert (report.cause, report.first.iteration) == ("own-message-at-variable", 2)
    assert "Later, " in str(report)


def test_an_overflow_of_artanh_is_explained():
    with np.errstate(all="ignore"):
        run = foreign.decode(*foreign.problem(BITS, 0.001), [0] * 5, "parallel", 12, guard=0)
    report = audit(matrix(BITS), [0] * 5, DecoderSettings(eps_d=0.001, schedule="parallel"), run)
    assert (report.first.got, report.cause) == (math.inf, "unknown")
    assert "rounds to ±1" in str(report)


def test_an_estimate_must_follow_from_the_beliefs_or_solve_the_syndrome():
    run = recorded("bits")
    decision = (run["beliefs"][-1] < 0).astype(int)
    assert_agrees(audited("bits", run | {"estimate": decision}))
    assert audited("bits", run | {"estimate": 1 - decision}).first.kind == "estimate"
    solution = next(
        bits
        for bits in np.ndindex(*[2] * 8)
        if (matrix(BITS) @ bits % 2).tolist() == PROBLEMS["bits"][2] and sum(bits) > 4
    )
    assert_agrees(audited("bits", run | {"estimate": solution}))


def test_messages_may_be_whole_matrices_and_anything_off_the_edges():
    run, pattern = recorded("bits"), matrix(BITS) > 0
    dense = np.full((4, *pattern.shape), math.nan)
    dense[:, pattern] = run["to_checks"]
    assert_agrees(audited("bits", {"To_Checks": list(dense), "seed": 3}))


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ({"to_checks": np.zeros((3, 24))}, r"\[3, 24\].*\[iterations, 25\].*\[iterations, 5, 10\]"),
        ({"to_variables": np.zeros(25)}, r"left out it is \[iterations, 20\]"),
        ({"beliefs": np.zeros((3, 10))}, r"\[iterations, 10, 4\]"),
        ({"estimate": [0] * 7}, r"must be \[10\]"),
        ({"estimate": [0, 4, 0, 0, 0]}, r"estimate\[1\] is 4"),
        ({"to_checks": np.zeros((3, 25)), "beliefs": np.ones((2, 5, 4))}, "beliefs has 2"),
        ({"to_checks": [[1.0] * 25, [1.0]]}, "differ in length"),
        ({"to_checks": []}, "is empty"),
        ({"to_check": np.zeros((3, 25)), "estimate": [0] * 5}, "Call it to_checks"),
        ({"llr": [1]}, "holds 'llr'"),
        ([[1.0]], "as a dict"),
    ],
)
def test_a_run_that_does_not_fit_is_told_what_would(run, words):
    with pytest.raises(ValueError, match=words):
        audit("five-qubit-ds", "10001", DecoderSettings(), run)


@pytest.mark.parametrize("changes", [{}, *VARIANTS], ids=named)
def test_our_own_run_agrees_under_every_option(changes):
    for model, error in (
        (load_model("surface-3", cycles=1), "X1 Y5 Z9@2 e2"),
        ("steane", "X1 Z2 Y7"),
        ("repetition-circuit-3", "F3 F15 F17"),
    ):
        settings = replace(DecoderSettings(eps_d=0.05, max_iterations=4), **changes)
        model = load_model(model)
        shot = explain(model, error=error, settings=settings)
        assert_agrees(
            audit(model, model.syndrome(model.values(model.parse(error))), settings, shot.run)
        )


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ({"schedule": "parallel"}, {"schedule": "parallel"}),
        ({"schedule": "serial"}, {"schedule": "serial-variable"}),
        (
            {"schedule": "parallel", "bp_method": "minimum_sum", "ms_scaling_factor": 0.625},
            {"schedule": "parallel", "rule": "min-sum", "scaling": 0.625},
        ),
    ],
)
def test_ldpc_is_sound_and_its_settings_are_found(theirs, ours):
    ldpc, rng = pytest.importorskip("ldpc"), np.random.default_rng(3)
    checks = np.zeros((24, 48), dtype=np.uint8)
    for column in checks.T:
        column[rng.choice(24, 3, replace=False)] = 1
    priors = rng.uniform(0.03, 0.1, 48)
    model, theirs = load_model(checks, priors=priors), {"bp_method": "product_sum"} | theirs
    for weight in (3, 9):  # one that converges early, and one that does not
        syndrome, beliefs = checks[:, :weight].sum(axis=1).astype(np.uint8) % 2, []
        for limit in range(1, 13):
            decoder = ldpc.BpDecoder(checks, error_channel=list(priors), max_iter=limit, **theirs)
            estimate = decoder.decode(syndrome)
            beliefs.append(np.array(decoder.log_prob_ratios))
        run = {"beliefs": beliefs, "estimate": estimate}
        assert_agrees(audit(model, syndrome, DecoderSettings(**ours), run))
    plain = DecoderSettings(schedule="parallel" if "rule" in ours else "serial")
    assert audit(model, syndrome, plain, run).cause == ("rule" if "rule" in ours else "schedule")
