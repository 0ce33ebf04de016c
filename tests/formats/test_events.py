import bz2
import gzip
import io
import lzma
import pickle
import shutil
import zipfile
from contextlib import suppress

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import stim

from dsbp_gui import load_model
from dsbp_gui.formats.events import RawMeasurements, files_of_shots, open_events
from dsbp_gui.formats.shot_bits import unpacked
from dsbp_gui.formats.shot_files import write_predictions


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
        ("a.csv", b"0,0,0,0,0,0,0,0\n#DIV/0!,0,0,0,0,0,0,0", "Line 2: found '#DIV/0!'"),
        ("a.csv", b"D0,D1,D2,D3,D4,D5,D6,D7,L0\n0,,0,0,0,0,0,0,1", "Line 2 has 8 bits, fewer"),
        ("a.r8", b"\x08", "r8 format is not read"),
        ("a.b8", b"", "no shots"),
    ],
)
def test_refusals_name_the_place(name, content, cause, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
        open_events(load_model("repetition-circuit-3"), tmp_path / name)


REPETITION = "repetition-circuit-3-p0.02"  # 8 detectors, 1 observable, 9 measurements


def read(model, *paths, **keywords):
    """The events as one array, with any observables as its last columns."""
    events = open_events(model, *paths, **keywords)
    parts = [unpacked(events.detectors, model.checks)]
    if events.observables is not None:
        parts.append(unpacked(events.observables, model.observables.rows))
    return np.hstack(parts)


def sampled(model, shots, seed=3):
    sampler = stim.Circuit(model.circuit).compile_detector_sampler(seed=seed)
    return sampler.sample(shots, append_observables=True)


def table(header, rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [header, *rows]).encode()


NAMES = [*(f"D{i}" for i in range(8)), "L0"]
WRITERS = {
    "bool.npy": np.save,
    "float.npy": lambda file, bits: np.save(file, np.asfortranarray(bits, dtype=float)),
    "packed.npy": lambda file, bits: np.save(file, np.packbits(bits, axis=1, bitorder="little")),
    "npy.b8": np.save,
    "named.npz": lambda file, bits: np.savez(file, obs=bits[:, 8], dets=bits[:, :8], seed=3),
    "unnamed.npz": lambda file, bits: np.savez_compressed(file, bits[:, :8], bits[:, 8:]),
    "sparse.npz": lambda file, bits: scipy.sparse.save_npz(file, scipy.sparse.csr_array(bits)),
    "savetxt.txt": np.savetxt,
    "savetxt.csv": lambda file, bits: np.savetxt(file, bits, "%.1f", ",", header="my shots"),
    "01.b8": lambda file, bits: np.savetxt(file, bits, "%d", ""),
    "header.csv": lambda file, bits: file.write(table(NAMES, bits.astype(int))),
    "words.csv": lambda file, bits: file.write(b"Run 7\n" + table(NAMES, bits, ";")),
    "reordered.csv": lambda file, bits: file.write(table(NAMES[::-1], bits[:, ::-1].astype(int))),
    "noted.csv": lambda file, bits: file.write(
        table([*NAMES, "note"], [[*(f"{bit:.1E}" for bit in row), "seen"] for row in bits * 1.0])
    ),
    "pandas.csv": lambda file, bits: file.write(
        table(["", *range(9)], np.c_[np.arange(len(bits)), bits])
    ),
    "numbered.tsv": lambda file, bits: file.write(
        table(["shot", *NAMES], np.c_[np.arange(len(bits)), bits], "\t").decode().encode("utf-16")
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_numpy_files_and_tables_are_read(name, tmp_path):
    model = load_model(REPETITION)
    bits = sampled(model, 50)
    with (tmp_path / name).open("wb") as file:
        WRITERS[name](file, bits)
    assert np.array_equal(read(model, tmp_path / name), bits)


def saved(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "")


@pytest.mark.parametrize("name", ["a.b8", "a.bin"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(bytes(50)), "gzip"),
        (bz2.compress(bytes(50), 1), "bzip2"),
        (lzma.compress(bytes(50)), "xz"),
        (pickle.dumps([[0] * 8] * 50), "pickle"),
        (b"\x89HDF\r\n\x1a\n" + bytes(42), "HDF5"),
        (b"PAR1" + bytes(46), "Parquet"),
        (saved(scipy.io.savemat, {"dets": np.zeros((50, 8))}), "MATLAB"),
        (saved(zipped), "Excel"),
        (saved(np.save, np.zeros((8, 50))), r"shape \[8, 50\]"),
        (saved(np.save, np.full((5, 8), 0.5)), r"0.5 at \[0, 0\]"),
        (saved(np.save, np.array([[None] * 8])), "never loaded"),
        (saved(np.savez, a=np.zeros((5, 8)), b=np.zeros((5, 1))), "holds a and b"),
        (saved(np.savez, dets=np.zeros((5, 8)), obs=np.zeros(4)), "5 shots, but its obs has 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named_though_their_size_fits(name, content, cause, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
        open_events(load_model(REPETITION), tmp_path / name)


def test_b8_that_begins_like_a_pickle_is_still_b8(tmp_path):
    (tmp_path / "a.b8").write_bytes(b"\x80\x04\x00\x00\x2e")  # D7, then D2
    assert open_events(load_model(REPETITION), tmp_path / "a.b8").count == 5


def test_a_header_that_names_other_detectors_is_refused(tmp_path):
    (tmp_path / "a.csv").write_bytes(table([f"D{i}" for i in range(9)], [[0] * 9]))
    with pytest.raises(ValueError, match="columns D0 to D8, but the model has 8 detectors"):
        open_events(load_model(REPETITION), tmp_path / "a.csv")


def test_two_widths_are_both_named_until_something_settles_them(tmp_path):
    model, path = load_model("repetition-circuit-3-p0.001"), tmp_path / "a.b8"
    path.write_bytes(bytes(90) + b"\x20" + bytes(9))
    assert open_events(model, path).widths == (
        ("detectors", "100 shots without observables"),
        ("appended", "50 shots with observables appended"),
    )
    for count in (50, 100):
        (tmp_path / "b.01").write_text("0\n" * count)
        for other in ({"observables": tmp_path / "b.01"}, {"predictions": tmp_path / "b.01"}):
            events = open_events(model, path, **other)
            assert (events.count, events.widths) == (count, ())
    assert np.argwhere(read(model, path, content="appended")).tolist() == [[45, 5]]
    assert np.argwhere(read(model, path, content="detectors")).tolist() == [[90, 5]]


def test_a_quiet_circuits_files_are_seldom_guessed_wrongly(tmp_path):
    model, path = load_model("repetition-circuit-3-p0.001"), tmp_path / "a.b8"
    wrong = 0
    for seed in range(40):
        for bits in (sampled(model, 100, seed)[:, :8], sampled(model, 1000, seed)):
            path.write_bytes(np.packbits(bits, axis=1, bitorder="little").tobytes())
            events = open_events(model, path)
            assert not events.doubt
            assert events.count == len(bits) or events.widths
            wrong += events.count != len(bits)
    assert wrong <= 4


# The first has as many measurements as detectors and observables, and they are 1 about as often.
@pytest.mark.parametrize("name", [REPETITION, "surface-circuit-3"])
@pytest.mark.parametrize("kind", ["01", "dets", "b8"])
def test_raw_measurements_are_noticed_and_converted(name, kind, tmp_path):
    model, path = load_model(name), tmp_path / f"a.{kind}"
    circuit = stim.Circuit(model.circuit)
    raw = circuit.compile_sampler(seed=2).sample(600)
    stim.write_shot_data_file(data=raw, path=path, format=kind, num_measurements=raw.shape[1])
    with suppress(RawMeasurements):
        assert open_events(model, path).may_be_measurements
    expected = circuit.compile_m2d_converter().convert(measurements=raw, append_observables=True)
    assert np.array_equal(read(model, path, content="measurements"), expected)
    assert not open_events(model, path, content="measurements").doubt


def test_a_noisier_circuits_events_are_doubted_until_the_scale_fits(tmp_path):
    np.save(tmp_path / "a.npy", sampled(load_model("surface-circuit-3-p0.005"), 500))
    model = load_model("surface-circuit-3-p0.001")
    events = open_events(model, tmp_path / "a.npy")
    assert "of them are 1, where the model predicts" in events.doubt
    assert not events.may_be_measurements
    assert not open_events(model.scaled(5), tmp_path / "a.npy").doubt


def test_a_large_circuits_measurements_are_converted_in_another_process(tmp_path):
    qubits = " ".join(map(str, range(3000)))
    circuit = f"X {qubits}\nX_ERROR(0.1) 0\nH {qubits}\nH {qubits}\nM 0\nDETECTOR rec[-1]"
    (tmp_path / "a.01").write_text("1\n0\n")
    found = read(load_model(stim.Circuit(circuit)), tmp_path / "a.01", content="measurements")
    assert found.tolist() == [[0], [1]]


def test_measurements_need_a_circuit_without_sweep_bits(tmp_path):
    circuit = stim.Circuit("CX sweep[0] 0\nX_ERROR(0.1) 0\nM 0\nDETECTOR rec[-1]")
    (tmp_path / "a.01").write_text("1\n")
    for source, cause in ((circuit, "sweep bits"), (circuit.detector_error_model(), "has none")):
        with pytest.raises(ValueError, match=cause):
            open_events(load_model(source), tmp_path / "a.01", content="measurements")


@pytest.mark.parametrize("kind", ["01", "dets", "b8"])
def test_stim_reads_the_predictions_that_we_write(kind, tmp_path):
    bits = np.random.default_rng(1).random((20, 11)) < 0.2
    path = tmp_path / f"a.{kind}"
    write_predictions(path, np.packbits(bits, axis=1, bitorder="little"), 11)
    assert np.array_equal(
        stim.read_shot_data_file(path=path, format=kind, num_observables=11), bits
    )


def test_short_names_are_shots_only_beside_events_and_without_priors(tmp_path):
    def shots(*names):
        for name in names:
            np.save(tmp_path / name, np.zeros((3, 1), dtype=bool))
        return [path.stem for path in files_of_shots([tmp_path / f"{n}.npy" for n in names])]

    assert shots("h", "events", "obs", "pred") == ["events", "obs", "pred"]
    assert shots("h", "obs") == []
    assert shots("h", "priors", "obs", "events") == ["events"]
