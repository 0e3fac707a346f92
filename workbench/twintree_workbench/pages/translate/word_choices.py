"""The line under the translation that offers other words for the word that was clicked."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from twintree.front.results import Translation
from twintree_workbench.pages.translate import fixes
from twintree_workbench.pages.translate.linking import Spot
from twintree_workbench.pages.translate.live_text import LiveText
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import ElidedLabel, button, menu_text, plain_tip, row

_HINT = "Click a word for other translations, or type to correct it."
_CARET_PAUSE = 150


class WordChoices(QWidget):
    def __init__(self, live: LiveText) -> None:
        super().__init__()
        self.live = live
        self.session = live.session
        self.hint = ElidedLabel(_HINT, "muted")
        self.chips: list[QPushButton] = []
        self.always = button("Always", self._prefer, "chip-action")
        self.always.setToolTip("Prefer this word from now on")
        self._chips = row(spacing=4)
        self._choices: list[fixes.WordChoice] = []
        self._chosen: Translation | None = None
        self._spot: Spot | None = None
        self._pause = QTimer(self, singleShot=True, interval=_CARET_PAUSE)
        self._pause.timeout.connect(self._look)
        layout = row(self._chips, self.hint, self.always)
        layout.setContentsMargins(11, 0, 8, 4)
        self.setLayout(layout)
        self.setFixedHeight(self.fontMetrics().height() + 16)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.session.changed.connect(lambda: self.offer(None))
        self.offer(None)

    def offer(self, spot: Spot | None) -> None:
        self.session.worker.cancel_key("word choices")
        for chip in self.chips:
            chip.hide()
            chip.deleteLater()
        self.chips, self._choices, self._spot = [], [], spot
        self.always.hide()
        self.hint.setText(_HINT)
        self._pause.start()

    def _look(self) -> None:
        if (spot := self._spot) and spot.tokens:
            self.session.run(
                fixes.word_choices,
                spot.placed.span.text,
                spot.tokens,
                partial=self._add,
                done=self._finish,
                key="word choices",
            )

    def _add(self, choice: fixes.WordChoice) -> None:
        assert self._spot is not None
        span, shown = self._spot.placed.span, self._spot.placed.result
        chip = button(menu_text(span.restored(choice.words)), partial(self._choose, choice), "chip")
        chip.setToolTip(plain_tip(span.restored(choice.translation.text)))
        chip.setCheckable(True)
        chip.setAutoExclusive(True)
        chip.setChecked(shown is not None and shown.text == choice.translation.text)
        needed = sum(each.sizeHint().width() + 4 for each in [*self.chips, chip, self.always])
        if needed < self.width() - 30 or not self.chips:
            self._choices.append(choice)
            self.chips.append(chip)
            self._chips.addWidget(chip)
        self.hint.setText("")

    def _finish(self, _: object) -> None:
        if len(self.chips) < 2:
            self.hint.setText("No other translation is known.")

    def _choose(self, choice: fixes.WordChoice) -> None:
        assert self._spot is not None
        self._chosen = choice.translation
        self.live.choose(self._spot.placed.span.text, choice.translation)
        self.always.setVisible(bool(fixes.own_entries(self._chosen, self._choices[0].translation)))

    def _prefer(self) -> None:
        assert self._chosen is not None
        prefer_for_good(self.session, self._chosen, self._choices[0].translation)


def prefer_for_good(session: Session, chosen: Translation, best: Translation) -> None:
    rules = fixes.own_entries(chosen, best)
    message = f"Now preferred: {'; '.join(rule.text for rule in rules)}"
    behind = chosen.cost - best.cost
    session.edit(
        "preference", fixes.prefer, rules, behind, done=lambda _: session.announce(message)
    )
