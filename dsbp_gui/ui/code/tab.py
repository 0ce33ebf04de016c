"""The Code tab: the check matrix beside its graph."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from dsbp_gui.formats.saving import formats_for, save_model
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.code.constructors import ConstructorDialog
from dsbp_gui.ui.code.editor import MatrixEditor
from dsbp_gui.ui.code.facts import FactsPanel
from dsbp_gui.ui.code.naming import OwnCodeRow
from dsbp_gui.ui.code.protect import ProtectPanel
from dsbp_gui.ui.code.source_view import SourceView
from dsbp_gui.ui.documents.exports import Exports
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.figures.graph import GraphStep, graph_figure
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.graph.highlights import tagged
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.legend import LegendBar
from dsbp_gui.ui.graph.picture import Marks, Picture, Shot
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.graph.view import GraphView
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.forms import CodeChoice
from dsbp_gui.ui.widgets.tab import Tab, Zoomable
from dsbp_gui.ui.widgets.theme import LIGHT, Theme
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.drafting import matrix_of
from dsbp_gui.workspace.own_models import with_own_model


class CodeTab(Tab):
    NAME, TIP = "code", "Edit and design the check matrix"
    GESTURES = (
        "In a matrix, type in a cell, or click a row's number to select it (Ctrl: several)  ·  "
        "Drop or paste a matrix or a circuit anywhere to open it"
    )

    def __init__(
        self,
        session: Session,
        placer: Placer,
        commands: Commands,
        exports: Exports,
        open_file: QAction,
    ) -> None:
        super().__init__()
        self._session, self._placer = session, placer
        self._exports = exports
        exports.add(
            "Check matrix…",
            "Save the code as Pauli strings, alist, Matrix Market or npz, or a circuit's faults as "
            ".dem, or as .npz with its priors and observables beside it",
            self._export,
        )
        self._offending = frozenset[int]()
        self._blank: Shot | None = None
        self._whole: Placement | None = None
        new = commands.add(
            "Code",
            "New code…",
            "Build a lattice, product, bicycle or CSS code, or a memory circuit",
            self._construct,
            short="New…",
        )
        self._code = CodeChoice(
            "Choose one of your own codes, or one from the catalogue.", self._use
        )
        own_code = OwnCodeRow(session, commands)
        self.protect = ProtectPanel(session, commands)
        commands.separate("Code")
        self.editor, self.facts = MatrixEditor(session, commands), FactsPanel(session)
        self.source = SourceView()
        self.graph = GraphView(session.preferences, "Tanner graph of the code")
        self._legend = LegendBar(session.preferences)
        self.graph.nodes_moved.connect(placer.move_nodes)
        self.graph.node_clicked.connect(self._find)
        self.facts.offending_found.connect(self._mark)
        top = w.row(self._code, w.action_button(new), w.action_button(open_file), margin=10)
        top.setStretch(0, 1)
        top.setContentsMargins(10, 10, 10, 0)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=2)
        splitter.setObjectName("matrix")
        splitter.addWidget(w.boxed(w.column(top, own_code, self.editor, self.source, spacing=0)))
        right = w.column(
            self.graph,
            self._legend,
            w.column(self.facts, self.protect, margin=10, spacing=10),
            spacing=0,
        )
        right.setStretch(0, 1)
        splitter.addWidget(w.boxed(right))
        splitter.setSizes([560, 800])
        self.setLayout(w.column(splitter))
        self.setFocusProxy(self.editor.grid)
        for signal in (
            session.changed,
            placer.arrived,
            self.editor.grid.selectionModel().selectionChanged,
        ):
            signal.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def drawing(self, theme: Theme = LIGHT) -> Drawing:
        return graph_figure(GraphStep([self._picture()]), Style(theme=theme))

    @property
    def subject(self) -> str:
        return f"{self._session.workspace.model.name}-tanner-graph"

    @property
    def canvas(self) -> Zoomable:
        return self.graph

    def controls(self) -> dict[str, QWidget]:
        return {
            "matrix": self.editor.views,
            "add-product": self.editor.buttons["Add product"],
            "facts": self.facts,
            "witness": self.facts.witness_buttons["DS distance"],
            "protect": self.protect.button,
        }

    def _export(self) -> None:
        model = self._session.workspace.model
        self._exports.write(
            f"{model.name}-checks", formats_for(model), lambda path, _: save_model(model, path)
        )

    def _construct(self) -> None:
        session = self._session
        ConstructorDialog(
            self,
            lambda model: session.edit("build code", with_own_model(session.workspace, model)),
            session.remarked.emit,
        ).open()

    def _use(self, model: FaultModel) -> None:
        self._session.edit("change code", edits.with_code(self._session.workspace, model))

    def _find(self, node: int) -> None:
        model = self._session.workspace.model.base
        if not self.source.isHidden():
            if model.check_at(node) is None:
                self.source.find_fault(node)
        elif (check := model.check_at(node)) is not None or model.beside_check[node] >= 0:
            self.editor.grid.selectRow(int(model.beside_check[node]) if check is None else check)
        else:
            self.editor.grid.selectColumn(node)

    def _mark(self, columns: frozenset[int]) -> None:
        self._offending = columns
        self.editor.mark_columns(columns)
        self._show()

    def _picture(self) -> Picture:
        if (whole := self._placer.placement) is not self._whole:
            # Only the paper's columns have room for the flips, which say nothing of the code.
            flips = np.append(whole.model.beside_check >= 0, np.zeros(whole.model.checks, np.bool_))
            self._whole = whole
            self._placement = whole if whole.layout == "columns" else replace(whole, omitted=flips)
        placement = self._placement
        model = placement.model
        if not self._blank or self._blank.model is not model:
            self._blank = Shot(
                model, np.zeros(model.checks, np.uint8), np.zeros(model.variables, np.uint8)
            )
        # Without a matrix the grid is hidden, and its selection is left from another model.
        chosen = self.editor.grid.chosen_rows if matrix_of(model) else []
        rows = [row for row in chosen if row < model.checks]
        nodes = tuple(map(model.check_node, rows)) if len(rows) < model.checks else ()
        edges = frozenset(edge for node in nodes[:20] for edge in model.node_edges(node).tolist())
        ringed = self._offending & frozenset(model.quaternary_variables.tolist())
        marks = Marks(nodes, (tagged("unprotected", sorted(ringed)),), edges)
        return Picture(placement, self._blank, None, marks, structure_only=True)

    def _show(self) -> None:
        if self.isVisible():
            work = self._session.workspace
            self._code.show_model(work.model, work.own_models)
            self.protect.setVisible(work.model.code is not None)
            self.facts.setVisible(matrix_of(work.model) is not None)
            self.source.show_model(work.model.base if work.draft is None else None)
            self.graph.show_picture(picture := self._picture())
            self._legend.explain([picture])
