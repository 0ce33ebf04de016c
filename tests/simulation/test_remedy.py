import json

import pytest

from dsbp_gui import DecoderSettings
from dsbp_gui.cli.main import main
from dsbp_gui.decoding.settings import preset_of
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.remedy import curve_stall_remark, stall_remark, with_remedy


def test_the_remark_needs_a_majority_and_a_decoder_without_osd():
    plain = DecoderSettings()
    assert "(6 of 10)" in stall_remark(10, 6, plain, flag=True)
    assert stall_remark(10, 5, plain, flag=True) == stall_remark(0, 0, plain, flag=True) == ""
    assert stall_remark(10, 10, with_remedy(plain), flag=True) == ""
    assert preset_of(with_remedy(plain)) == "osd"


def test_strata_are_weighed_and_the_points_are_named():
    def failing(verdict, shots):
        return Tally(shots, shots, {verdict: shots})

    # At the low rate one fault is far likelier than three, and at the high rate it is rarer.
    drawn = {weight: Tally(10**6, 0, {Verdict.CORRECTED: 10**6}) for weight in range(6)}
    drawn |= {1: failing(Verdict.LOGICAL, 10), 3: failing(Verdict.NOT_CONVERGED, 1000)}
    experiment = Experiment(
        curves=(Curve(model=catalogue_model("five-qubit")),),
        eps_values=(0.01, 0.6),
        method="stratified",
    )
    points = experiment.points(0, {task.key: Counts(drawn=drawn) for task in experiment.tasks})
    assert curve_stall_remark(points, flag=True).startswith("Most failures at ε_D = 0.6 did not")


@pytest.mark.parametrize(
    "command",
    ["simulate surface-circuit-5-p0.003 --max-errors 30", "census surface-5 --weight 2"],
)
def test_the_commands_name_the_remedy_until_it_is_taken(command, capsys):
    main(command.split())
    assert "did not converge. OSD takes over" in (out := capsys.readouterr().out)
    assert "--preset osd" in out
    main([*command.split(), "--preset", "osd", "--json"])
    assert "remarks" not in json.loads(capsys.readouterr().out)
