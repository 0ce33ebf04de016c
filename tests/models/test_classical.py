import itertools
import json

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, decode, decode_batch, load_code, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.simulation.census import take_census
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.references import reference_points
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal


def test_bp_on_a_repetition_code_is_exact_and_a_majority_vote():
    code, errors = load_code("repetition-5"), np.array(list(itertools.product((0, 1), repeat=5)))
    syndromes = errors[:, 1:] ^ errors[:, :-1]
    many = decode_batch(code, syndromes, DecoderSettings(eps_d=0.1))
    assert np.array_equal(many.values, errors ^ (errors.sum(axis=1, keepdims=True) > 2))
    beliefs = decode(load_model([[1, 1]], priors=[0.1, 0.3]), [1], DecoderSettings()).flip_beliefs
    assert beliefs == pytest.approx(np.array([0.1 * 0.7, 0.9 * 0.3]) / 0.34)


def test_only_the_error_itself_is_a_success():
    counts = [
        take_census(load_model("repetition-3"), DecoderSettings(), w).verdicts for w in (1, 2)
    ]
    assert (counts[0]["corrected"], counts[1]["logical"]) == (3, 3)


def test_simulation_and_every_reference_give_the_known_rate():
    model, wanted = load_model("repetition-3"), 3 * 0.1**2 * 0.9 + 0.1**3
    kinds = ("decoder", "bounded-distance", "lookup-table", "optimal")
    curves = tuple(Curve(model=model, kind=kind) for kind in kinds)
    experiment = Experiment(curves=curves, eps_values=(0.1,), goal=Goal(2000))
    (point,) = experiment.points(0, Run(experiment.tasks, experiment.goal).wait().counts)
    rates = [reference_points(curve, experiment).rates[0.1] for curve in curves[1:]]
    assert [point.estimate.rate, *rates[:2]] == pytest.approx([wanted] * 3)
    assert rates[2] == pytest.approx(wanted, rel=0.05)


def test_the_command_line(capsys):
    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    facts = run("info", "hamming")
    assert [facts[key] for key in ("n", "k", "m", "edges", "distance")] == [7, 4, 3, 12, 3]
    for error in ("b3", "3", "X3", "0010000"):
        assert run("decode", "hamming", "--error", error)["estimated_faults"] == "b3"
    assert run("decode", "hamming", "--error", "b1 b2", "--exact")["exact"]["blame"] == "noise"
    for error in ("+_X___", "-iIX___", 'stim.PauliString("-_X___")', "−_X___"):
        assert run("decode", "five-qubit", f"--error={error}")["syndrome"] == "1000"
    assert run("decode", "five-qubit", "--error", "-_X___")["syndrome"] == "1000"
