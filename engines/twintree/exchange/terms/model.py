"""A word with one translation, and the labels that dictionaries put on words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from twintree.exchange.reading import Reading, clean
from twintree.morphology.forms import load
from twintree.text.language import primary, table

GENDERS = ("masc", "fem", "neuter")
TRANSITIVE, INTRANSITIVE = "transitive", "intransitive"

_CLASSES = {
    "noun": "n noun nom subst substantive substantif sustantivo nomen common 名詞 名",
    "verb": "v vb verb verbe verbo 動詞 動",
    "adjective": "a adj adjective adjectif adjetivo adjektiv 形容詞 形容動詞",
    "adverb": "adv adverb adverbe adverbio 副詞",
    "name": "name proper propernoun pn prop propre np 固有名詞",
    "preposition": "prep prép preposition préposition",
    "phrase": "phrase expression expr int interj interjection locution 感動詞",
    "other": "pron pronoun conj conjunction art article det num numeral suffix prefix",
}
_TAGS = {
    "masc": "m masc masculine masculin masculino nm",
    "fem": "f fem fém feminine féminin femenino nf",
    "neuter": "nt neut neuter neutre",
    "plural": "pl plur plural pluriel",
    "godan": "godan v5 v5r 五段",
    "ichidan": "ichidan v1 一段",
    TRANSITIVE: "vt tr trans transitive transitif monotransitive 他動詞",
    INTRANSITIVE: "vi intr intrans intransitive intransitif 自動詞",
}
_CLASS_OF = {word: name for name, words in _CLASSES.items() for word in words.split()}
_TAG_OF = {word: name for name, words in _TAGS.items() for word in words.split()}
_BRACKETED = re.compile(
    r"\s*(?:\(([^()]*)\)|<([^<>]*)>|\[([^\[\]]*)\]|\{([^{}]*)\}|（([^（）]*)）)"
)
_AFTER_COMMA = re.compile(r",\s*((?:n\.? ?)?[mf]\.?)$")
_WORD = re.compile(r"[^\W_]+")


class Labels(NamedTuple):
    """`tags` are genders, conjugation classes and the like."""

    word_class: str = ""
    valency: str = ""
    tags: tuple[str, ...] = ()

    def completed(self, other: "Labels") -> "Labels":
        tags = tuple(dict.fromkeys(self.tags + other.tags))
        return Labels(self.word_class or other.word_class, self.valency or other.valency, tags)


class Side(NamedTuple):
    text: str
    labels: Labels = Labels()


class Term(NamedTuple):
    """Among the translations of one word, a lower `rank` is commoner."""

    source: Side
    target: Side
    line: int = 0
    rank: float = 0.0
    origin: str = ""

    def turned(self) -> "Term":
        return self._replace(source=self.target, target=self.source)


def read_labels(text: str) -> Labels | None:
    """`n.f.`, `transitive verb` or `v5r`. None unless every word is a label."""
    words = _WORD.findall(text.lower())
    if not words or not all(word in _CLASS_OF or word in _TAG_OF for word in words):
        return None
    classes = [_CLASS_OF[word] for word in words if word in _CLASS_OF]
    tags = [_TAG_OF[word] for word in words if word in _TAG_OF]
    valencies = {tag for tag in tags if tag in (TRANSITIVE, INTRANSITIVE)}
    if valencies or {"godan", "ichidan"}.intersection(tags):
        classes.append("verb")
    elif set(GENDERS).intersection(tags):
        classes.append("noun")
    word_class = "name" if "name" in classes else next(iter(classes), "")
    others = tuple(tag for tag in tags if tag not in valencies)
    return Labels(word_class, valencies.pop() if len(valencies) == 1 else "", others)


def labelled(text: str, keep_remarks: bool = False) -> Side:
    """`maison (f)` as a word and its labels. Other remarks in brackets are dropped."""
    labels = Labels()

    def take(found: re.Match[str]) -> str:
        nonlocal labels
        read = read_labels(next(part for part in found.groups() if part is not None))
        labels = labels.completed(read) if read else labels
        return found[0] if keep_remarks and not read else ""

    text = _AFTER_COMMA.sub(take, _BRACKETED.sub(take, clean(text)))
    return Side(" ".join(text.replace("\u2010", "-").split()), labels)


def term(reading: Reading, source: Side, target: Side, line: int) -> Iterator[Term]:
    """The term, unless a side is missing."""
    if source.text and target.text:
        yield Term(source, target, line)
    elif source.text or target.text:
        missing = reading.target if source.text else reading.source
        reading.fault(f"The {missing} side is empty.", line)


def is_exchanged(reading: Reading, pairs: list[tuple[str, str]]) -> bool:
    """Whether, going by the words, the first of each pair is in the target language."""
    straight, crossed = (
        sum(_fit(pair[at], reading.source) + _fit(pair[1 - at], reading.target) for pair in pairs)
        for at in (0, 1)
    )
    if crossed > 1.3 * straight and crossed > straight + 1:
        reading.note(f"Going by the words, {reading.target} comes first.")
        return True
    return False


def _fit(text: str, language: str) -> float:
    words = _WORD.findall(text.lower())
    if letters := table(language, "dictionary")["letters"]:
        return 2.0 * bool(re.search(letters, text))
    analyse = load(primary(language)).analyse
    return sum(bool(analyse(word)) for word in words) / max(len(words), 1)
