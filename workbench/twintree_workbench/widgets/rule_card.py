"""The rule behind a node: what it says, whose it is, and what it cost."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy

from twintree.core.derivation import Step
from twintree.core.rules import Rule
from twintree_workbench.widgets.parts import button, column, label, row, set_role

_ORIGINS = {
    "shipped": "From the grammar",
    "personal": "Yours",
    "learned": "Learned from your pairs",
    "glossary": "From your glossary",
    "imported": "From an imported dictionary",
    "guess": "A guess",
}
_LONGEST_TEXT = 220


def provenance(rule: Rule) -> str:
    line = f", line {rule.place.line}" if rule.place.line else ""
    if rule.origin == "personal" or not rule.place.file:
        return _ORIGINS[rule.origin] + line
    return f"{_ORIGINS[rule.origin]}\n{Path(rule.place.file).name}{line}"


class RuleCard(QFrame):
    opened = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.rule: Rule | None = None
        self.text = label(role="code", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.origin = label(role="muted", wrap=True)
        self.costs = label(role="muted", wrap=True)
        self.open_button = button("Open rule", lambda: self.opened.emit(self.rule), icon="edit")
        for part in (self.text, self.origin, self.costs):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        parts = (self.text, self.origin, self.costs, row(self.open_button, None))
        self.setLayout(column(label("Rule", "heading"), *parts, None, margin=12))
        self.setFixedWidth(250)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        set_role(self, "aside")
        self.show_step(None)

    def show_step(self, step: Step | None) -> None:
        self.rule = step.rule if step else None
        self.text.setVisible(step is not None)
        self.open_button.setVisible(step is not None and bool(step.rule.place.file))
        if step is None:
            self.origin.setText("Point at a word or a node to see the rule behind it.")
            self.costs.setText("Double-click a node to fold it.")
            return
        text = step.rule.text
        self.text.setText(text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…")
        self.origin.setText(provenance(step.rule))
        costs = ", ".join(f"{name} {cost:.3g}" for name, cost in step.costs if cost)
        self.costs.setText(f"Cost: {costs}" if costs else "No cost")
