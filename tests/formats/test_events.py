import shutil

import numpy as np
import pytest
import stim

from dsbp_gui import load_model
from dsbp_gui.formats.events import open_events
from dsbp_gui.formats.shot_bits import unpacked


def written(model, folder, kind, shots, how):
    """By Stim itself: the detectors, the observables and the arguments that open them."""
    lit, flips = (
        stim.Circuit(model.circuit)
        .compile_detector_sampler(seed=5)
        .sample(shots, separate_observables=True)
    )
    paths, count = [folder / f"events.{kind}"], {"num_detectors": model.checks}
    if how == "appended":
        stim.write_shot_data_file(
            data=np.hstack([lit, flips]), path=paths[0], format=kind, **count, num_observables=1
        )
    else:
        stim.write_shot_data_file(data=lit, path=paths[0], format=kind, **count)
    if how == "apart":
        paths.append(folder / f"flips.{kind}")
        stim.write_shot_data_file(data=flips, path=paths[1], format=kind, num_observables=1)
    return lit, None if how == "absent" else flips, paths


# The observable takes a byte of its own in the first, and fits the last byte in the second.
@pytest.mark.parametrize("name", ["surface-circuit-3", "colour-circuit-3"])
@pytest.mark.parametrize("kind", ["01", "dets", "b8"])
@pytest.mark.parametrize("how", ["appended", "apart", "absent"])
def test_what_stim_writes_is_read(name, kind, how, tmp_path):
    model = load_model(name)
    lit, flips, paths = written(model, tmp_path, kind, 240, how)
    for first in (paths[0], shutil.copy(paths[0], tmp_path / "no-suffix")):
        events = open_events(model, first, *paths[1:])
        assert np.array_equal(unpacked(events.detectors, model.checks), lit)
        found = None if events.observables is None else unpacked(events.observables, 1)
        assert np.array_equal(found, flips)


def test_b8_whose_size_fits_with_and_without_observables(tmp_path):
    lines = [f"error(0.02) D{i}" for i in range(8)] + [f"error(0.3) L{i}" for i in range(8)]
    errors = stim.DetectorErrorModel("\n".join(lines))
    lit, flips, _ = errors.compile_sampler(seed=1).sample(400, bit_packed=True)
    for content, has_observables in ((np.hstack([lit, flips]), True), (lit, False)):
        (tmp_path / "a.b8").write_bytes(content.tobytes())
        events = open_events(load_model(errors), tmp_path / "a.b8")
        assert (events.count, events.observables is not None) == (400, has_observables)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.01", b"00000000\n0000000\n", "Line 2 has 7 bits, but the first has 8"),
        ("a.01", b"0000\n", "Line 1 has 4 bits, but the model has 8 detectors, or 9"),
        ("a.01", b"00000000\n0000x000\n", "Line 2: found 'x'"),
        ("a.dets", b"shot D1\nshot D8\n", "Line 2: found 'D8', but the model has 8 detectors"),
        ("a.dets", b"shot D1\nD2\n", "Line 2 begins with 'D2'"),
        ("a.r8", b"\x08", "r8 format is not read"),
        ("a.b8", b"", "no shots"),
    ],
)
def test_refusals_name_the_place(name, content, cause, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
        open_events(load_model("repetition-circuit-3"), tmp_path / name)
