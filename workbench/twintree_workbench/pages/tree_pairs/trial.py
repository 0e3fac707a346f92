"""The try-it line: a sentence's derived trees and derivation trees, one adjunction at a time."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QLineEdit, QSizePolicy, QTreeWidget, QTreeWidgetItem

from twintree.core.derivation import Derivation, Tree
from twintree.core.diagnostics import TwintreeError
from twintree_workbench.pages.tree_pairs.jobs import Attempt, try_sentence
from twintree_workbench.session import Session
from twintree_workbench.widgets.drawing_canvas import DrawingCanvas
from twintree_workbench.widgets.parts import (
    ElidedLabel,
    button,
    column,
    framed,
    label,
    plain_tip,
    row,
    set_role,
    splitter,
    tool,
)

_TYPING_PAUSE = 200
_NODE = Qt.ItemDataRole.UserRole
_LEVEL_NAMES = {"fragments": "In fragments. ", "words": "Word by word. "}


class _Outline(QTreeWidget):
    """A derivation tree. Its labels are long, so it is indented rather than drawn."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setHeaderLabel(title)
        self.setAccessibleName(title)
        self.setIndentation(12)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setStyleSheet("QTreeView::item, QHeaderView::section { padding: 1px 4px; }")

    def show_tree(self, tree: Tree) -> None:
        stack = [(self.invisibleRootItem(), tree)]
        while stack:
            mother, node = stack.pop()
            item = QTreeWidgetItem(mother, [node.label])
            item.setData(0, _NODE, replace(node, children=()))
            item.setToolTip(0, plain_tip(node.label))
            stack += [(item, daughter) for daughter in reversed(node.children)]
        self.expandAll()


class Trial(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        set_role(self, "card")
        self.session = session
        self.attempt: Attempt | None = None
        self.stage = 0
        self.sentence = QLineEdit(placeholderText="Type a sentence", clearButtonEnabled=True)
        self.sentence.setAccessibleName("Sentence to try")
        self.translation = ElidedLabel(role="heading")
        self.translation.setAccessibleName("Translation")
        self.caption = label(role="muted", wrap=True)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.back = button("‹ Back", lambda: self.show_stage(self.stage - 1))
        self.forward = button("Adjoin ›", lambda: self.show_stage(self.stage + 1))
        self.enlarge = tool("fit", "Give the trees the whole page", lambda: None)
        self.enlarge.setCheckable(True)
        self.derived = DrawingCanvas()
        self.derived.setAccessibleName("Derived trees")
        self.derived.look = replace(self.derived.look, arrangement="beside")
        self.derived.opened.connect(self._open_step)
        self.outlines = [_Outline("Source derivation"), _Outline("Target derivation")]
        for outline in self.outlines:
            outline.itemActivated.connect(
                lambda item: self._open_step(item.data(0, _NODE).step, True)
            )
            outline.currentItemChanged.connect(self._light)
        arrow = label("→", "muted")
        line = row(label("Try it", "heading"), self.sentence, arrow, self.translation, self.enlarge)
        line.setStretchFactor(self.sentence, 1)
        stepping = row(self.back, self.forward, self.caption)
        stepping.setStretchFactor(self.caption, 1)
        steps = column(stepping, row(*self.outlines), spacing=4)
        trees = splitter("tree pair trial", (self.derived, 4), (framed(steps), 3))
        self.setLayout(column(line, trees, margin=8, spacing=6))
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self.run)
        self.sentence.textChanged.connect(lambda: self._pause.start())
        self.sentence.returnPressed.connect(self.run)
        self._take(None)

    def run(self) -> None:
        self._pause.stop()
        if self.sentence.text().strip():
            text = self.sentence.text()
            self.session.run(try_sentence, text, partial=self._take, failed=self._fail, key="try")
        else:
            self.session.worker.cancel_key("try")
            self._take(None)

    def show_stage(self, number: int) -> None:
        stages = self.attempt.stages if self.attempt else []
        self.stage = max(0, min(number, len(stages) - 1))
        self.back.setEnabled(self.stage > 0)
        self.forward.setEnabled(self.stage < len(stages) - 1)
        for outline in self.outlines:
            outline.clear()
        if self.attempt is None:
            self.caption.setText("")
            self.derived.show_derivation(None)
            return
        stage = stages[self.stage]
        self.derived.show_derivation(_derived_only(stage.derivation))
        for outline, view in zip(
            self.outlines, (stage.pairs or stage.derivation).views[2:], strict=False
        ):
            outline.show_tree(view.tree)
        step = f"{self.stage} of {len(stages) - 1}: " * (len(stages) > 1) + stage.caption
        level = _LEVEL_NAMES.get(self.attempt.level, "")
        self.caption.setText(" ".join([level, *self.attempt.notes, step]).strip())

    def _light(self, item: QTreeWidgetItem | None) -> None:
        """Light the nodes that a pair gave to the derived trees."""
        if item and self.attempt and (step := item.data(0, _NODE).step) is not None:
            stage = self.attempt.stages[self.stage]
            steps = {step}
            if stage.pairs:
                key = stage.pairs.steps[step].rule.key
                steps = {n for n, each in enumerate(stage.derivation.steps) if each.rule.key == key}
            nodes = (node for view in stage.derivation.views[:2] for node in view.tree.walk())
            self.derived.light(frozenset(n.id for n in nodes if n.step in steps), reveal=True)

    def _take(self, attempt: Attempt | None) -> None:
        self.attempt = attempt
        self.derived.placeholder = "The derived trees appear here."
        set_role(self.translation, "heading")
        self.translation.setText(attempt.text if attempt else "")
        self.translation.setToolTip(plain_tip(self.translation.text()))
        self.show_stage(len(attempt.stages) if attempt else 0)

    def _fail(self, error: TwintreeError) -> None:
        self._take(None)
        set_role(self.translation, "error")
        self.translation.setText(" ".join(str(error).split()))
        self.translation.setToolTip(plain_tip(str(error)))

    def _open_step(self, step: int | None, of_pairs: bool = False) -> None:
        if self.attempt and step is not None:
            stage = self.attempt.stages[self.stage]
            derivation = (stage.pairs if of_pairs else None) or stage.derivation
            self.session.open_rule(derivation.steps[step].rule)


def _derived_only(derivation: Derivation) -> Derivation:
    views = derivation.views[:2]
    ids = {node.id for view in views for node in view.tree.walk()}
    links = tuple(link for link in derivation.links if {link.first, link.second} <= ids)
    return replace(derivation, views=views, links=links)
