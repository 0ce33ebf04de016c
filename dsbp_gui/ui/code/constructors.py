"""Building a new code from its ingredients."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QTabWidget, QWidget

from dsbp_gui.codes import classical
from dsbp_gui.codes.arrays import Bits
from dsbp_gui.codes.catalogue import FAMILIES
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.limits import MAX_QUBITS
from dsbp_gui.codes.products import bivariate_bicycle, hypergraph_product
from dsbp_gui.decoding.validation import checked_count
from dsbp_gui.errors import InputError
from dsbp_gui.formats.opening import classical_matrix, open_files
from dsbp_gui.formats.readings import Reading, has_rivals
from dsbp_gui.models import memories
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.readings import WHICH, ReadingsDialog
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import number, whole_number

# A page reads its fields on this thread, and returns the work to do in the background.
_Builder = Callable[[], Code | FaultModel | list[Reading]]
_CLASSICAL = {
    "repetition": "Repetition",
    "hamming": "Hamming",
    "cyclic": "Cyclic",
    "file": "From a file",
}


def _line(name: str, tip: str, text: str = "") -> QLineEdit:
    return w.described(QLineEdit(text), name, tip)


class _FileField(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._path = (
            name,
            _line(f"{name} file", "The path of a file that holds a binary matrix."),
        )
        self.setLayout(w.row(self._path, w.button("Browse…", "Choose the file.", self._browse)))

    def path(self) -> Path:
        if not self._path.text().strip():
            raise InputError(f"Choose a file for {self._name}.")
        return Path(self._path.text().strip())

    def _browse(self) -> None:
        for path in dialogs.ask_for_files(self, f"Open {self._name}")[:1]:
            self._path.setText(str(path))


class _ClassicalCode(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._kind = w.Choice(
            f"Kind of {name}", "The family of this classical code.", _CLASSICAL, self._show
        )
        self._length = _line(f"Length of {name}", "The number of bits.", "7")
        self._checks = _line(
            f"Checks of {name}", "A Hamming code with r checks has 2^r − 1 bits.", "3"
        )
        self._generator = _line(
            f"Generator of {name}",
            "The generator polynomial, a factor of x^length + 1.",
            "1 + x + x^3",
        )
        self._file = _FileField(name)
        self._form = w.form(
            {
                name: self._kind,
                "Length": self._length,
                "Checks": self._checks,
                "g(x)": self._generator,
                "File": self._file,
            }
        )
        self.setLayout(self._form)
        self._show("repetition")

    def builder(self) -> Callable[[], Bits]:
        match self._kind.value:
            case "repetition":
                return partial(classical.repetition, whole_number(self._length.text()))
            case "hamming":
                return partial(classical.hamming, whole_number(self._checks.text()))
            case "cyclic":
                return partial(
                    classical.cyclic, whole_number(self._length.text()), self._generator.text()
                )
        return partial(classical_matrix, self._file.path())

    def _show(self, kind: str) -> None:
        self._form.setRowVisible(self._length, kind in ("repetition", "cyclic"))
        for field, own in (
            (self._checks, "hamming"),
            (self._generator, "cyclic"),
            (self._file, "file"),
        ):
            self._form.setRowVisible(field, kind == own)


class ConstructorDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        built: Callable[[FaultModel], object],
        remark: Callable[[str], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("New code")
        self.setMinimumWidth(560)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._built, self._job, self.complaint = built, Job(self), w.Complaint()
        self._remark = remark
        self.pages = QTabWidget()
        self.pages.setAccessibleName("Construction")
        self._builders = [
            self._lattice(),
            self._product(),
            self._bicycle(),
            self._css(),
            self._circuit(),
        ]
        build = w.button(
            "Build", "Build this code, and use it in every tab.", self._build, "primary"
        )
        build.setDefault(True)
        buttons = w.row(w.STRETCH, w.button("Cancel", "Keep the present code.", self.reject), build)
        self.setLayout(w.column(self.pages, self.complaint, buttons, margin=12))
        self.pages.currentChanged.connect(lambda: self.complaint.say(""))
        self.finished.connect(self._job.cancel)

    def _page(self, title: str, words: str, *parts: w.Part) -> None:
        self.pages.addTab(
            w.boxed(
                w.column(
                    w.label(words, "muted", wrap=True), *parts, w.STRETCH, margin=8, spacing=12
                )
            ),
            title,
        )

    def _lattice(self) -> Callable[[], _Builder]:
        names = {
            "surface": "Rotated surface code",
            "toric": "Toric code",
            "xzzx": "XZZX surface code",
        }
        family = w.Choice("Lattice family", "The kind of lattice code.", names, lambda _: None)
        size = _line("Lattice size", "The side of the lattice, which is also the distance.", "11")
        self._page(
            "Lattice", "A topological code of any size.", w.form({"Family": family, "Size": size})
        )
        return lambda: partial(FAMILIES[family.value], whole_number(size.text()))

    def _product(self) -> Callable[[], _Builder]:
        first, second = _ClassicalCode("Code A"), _ClassicalCode("Code B")
        self._page(
            "Hypergraph product",
            "Hx = [A⊗I | I⊗Bᵀ] and Hz = [I⊗B | Aᵀ⊗I], from two classical codes.",
            first,
            second,
        )

        def read() -> _Builder:
            a, b = first.builder(), second.builder()
            return lambda: hypergraph_product(
                a(), b(), "product", "A hypergraph product of two classical codes."
            )

        return read

    def _bicycle(self) -> Callable[[], _Builder]:
        orders = [_line(f"Order of {v}", f"The least power of {v} that is 1.", "6") for v in "xy"]
        sums = [
            _line(f"Polynomial {name}", "A sum of monomials in x and y.", text)
            for name, text in (("A", "x^3 + y + y^2"), ("B", "y^3 + x + x^2"))
        ]
        fields = dict(zip(("Order of x", "Order of y", "A", "B"), [*orders, *sums], strict=True))
        self._page(
            "Bivariate bicycle",
            "Hx = [A | B] and Hz = [Bᵀ | Aᵀ], from two polynomials.",
            w.form(fields),
        )

        def read() -> _Builder:
            width, height = (
                checked_count(whole_number(f.text()), "An order", MAX_QUBITS) for f in orders
            )
            a, b = (classical.parse_polynomial(field.text()) for field in sums)
            words = (
                f"The bivariate bicycle code with orders {width}, {height}, A = {sums[0].text()} "
                f"and B = {sums[1].text()}."
            )
            return partial(
                bivariate_bicycle, (width, height), a, b, f"bicycle-{2 * width * height}", words
            )

        return read

    def _css(self) -> Callable[[], _Builder]:
        hx, hz = _FileField("Hx"), _FileField("Hz")
        self._page(
            "CSS",
            "Choose two files: one with the binary matrix of the X checks, and one with the Z "
            "checks.",
            w.form({"Hx file": hx, "Hz file": hz}),
        )

        def read() -> _Builder:
            paths = [hx.path(), hz.path()]
            return partial(open_files, paths)

        return read

    def _circuit(self) -> Callable[[], _Builder]:
        names = {name: f"{name.title()} code" for name in memories.FAMILIES}
        family = w.Choice(
            "Circuit family", "The code that is kept in memory.", names, lambda _: None
        )
        family.show_value("surface")
        distance = _line("Circuit distance", "The distance of the code.", "5")
        rounds = _line("Circuit rounds", "How often the checks are measured.", "5")
        noise = _line(
            "Circuit noise",
            "The chance of a fault at each gate, reset and measurement, and on each data qubit in "
            "each round.",
            str(memories.USUAL_NOISE),
        )
        self._page(
            "Circuit",
            "A memory experiment, as Stim generates it.",
            w.form({"Family": family, "Distance": distance, "Rounds": rounds, "Noise": noise}),
        )
        return lambda: partial(
            memories.memory,
            family.value,
            whole_number(distance.text()),
            whole_number(rounds.text()),
            number(noise.text()),
        )

    def _build(self) -> None:
        def start() -> None:
            builder = self._builders[self.pages.currentIndex()]()
            self._job.start(lambda _: _readings(builder()), self._offer, self.complaint.say)

        self.complaint.attempt(start)

    def _offer(self, readings: list[Reading]) -> None:
        if has_rivals(readings):
            ReadingsDialog(self, WHICH, readings, self._finish).open()
            return
        self._finish(first := readings[0])
        if told := f"{first.reason} {first.remark}".strip():
            self._remark(f"The files are taken as {first.description}. {told}")

    def _finish(self, reading: Reading) -> None:
        self._built(reading.model)
        self.accept()


def _readings(built: Code | FaultModel | list[Reading]) -> list[Reading]:
    readings = built if isinstance(built, list) else [Reading("built", "built", as_model(built))]
    for reading in readings:
        reading.model.prepared()
    return readings
