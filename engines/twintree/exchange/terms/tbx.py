"""TermBase eXchange: the 2008 edition (termEntry) and the 2019 one (conceptEntry)."""

from collections.abc import Iterable, Iterator
from html import escape

from twintree.exchange.reading import Reading, clean, fits, tag_of
from twintree.exchange.terms.model import GENDERS, Labels, Side, Term, read_labels
from twintree.exchange.xml_units import Element, units

_LABELS = frozenset(
    {"partofspeech", "grammaticalgender", "grammaticalnumber", "grammaticalvalency"}
)
_GENDER_NAMES = dict(zip(GENDERS, ("masculine", "feminine", "neuter"), strict=True))
_CLASS_NAMES = {name: name for name in ("noun", "verb", "adjective", "adverb", "phrase")}
_CLASS_NAMES |= {"name": "properNoun", "preposition": "preposition"}
_UNWANTED = ("deprecated", "superseded", "notrecommended", "forbidden", "obsolete")
_MOST_PAIRINGS = 2500


def read(reading: Reading) -> Iterator[Term]:
    for entry in units(reading, {"termentry", "conceptentry"}):
        shared = _labels(entry.children("descrip"))
        sides: dict[str, list[Side]] = {reading.source: [], reading.target: []}
        for section in (*entry.children("langset"), *entry.children("langsec")):
            tag = tag_of(section.attributes.get("lang", ""))
            if tag and tag not in reading.found:
                reading.found.append(tag)
            for language, found in sides.items():
                if tag and fits(language, tag):
                    found += _sides(section, shared)
        sources, targets = sides[reading.source], sides[reading.target]
        if bool(sources) != bool(targets):
            missing = reading.target if sources else reading.source
            reading.fault(f"This entry has no {missing} term in use.", entry.line)
        if len(sources) * len(targets) > _MOST_PAIRINGS:
            reading.fault(f"This entry's terms make over {_MOST_PAIRINGS:,} pairs.", entry.line)
            continue
        yield from (Term(source, target, entry.line) for source in sources for target in targets)


def write(terms: Iterable[Term], source: str, target: str) -> Iterator[str]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<martif type="TBX" xml:lang="{escape(source)}">\n'
        "  <martifHeader><fileDesc><sourceDesc><p>Twintree</p></sourceDesc></fileDesc>"
        "</martifHeader>\n  <text><body>\n"
    )
    for number, term in enumerate(terms, 1):
        yield f'    <termEntry id="e{number}">\n'
        yield f'      <admin type="source">{escape(clean(term.origin))}</admin>\n'
        for language, side in ((source, term.source), (target, term.target)):
            notes = "".join(
                f'<termNote type="{kind}">{value}</termNote>' for kind, value in _notes(side.labels)
            )
            yield (
                f'      <langSet xml:lang="{escape(language)}"><tig>'
                f"<term>{escape(clean(side.text), quote=False)}</term>{notes}</tig></langSet>\n"
            )
        yield "    </termEntry>\n"
    yield "  </body></text>\n</martif>\n"


def _notes(labels: Labels) -> Iterator[tuple[str, str]]:
    if labels.word_class in _CLASS_NAMES:
        yield "partOfSpeech", _CLASS_NAMES[labels.word_class]
    for tag in (*labels.tags, labels.valency):
        if tag in _GENDER_NAMES:
            yield "grammaticalGender", _GENDER_NAMES[tag]
        elif tag:
            yield "grammaticalNumber" if tag == "plural" else "grammaticalValency", tag


def _sides(section: Element, shared: Labels) -> list[Side]:
    """Preferred terms first, and none that is marked as not to be used."""
    found = []
    for group in _elements(section):
        parts = list(_within(group))
        text = next((part.text() for part in parts if part.name == "term"), "")
        statuses = (part for part in parts if _kind(part).endswith(("status", "authorization")))
        status = " ".join(map(_value, statuses)).lower()
        if clean(text) and not any(word in status for word in _UNWANTED):
            side = Side(" ".join(clean(text).split()), _labels(parts).completed(shared))
            found.append(("preferred" not in status, side))
    return [side for _, side in sorted(found, key=lambda one: one[0])]


def _labels(elements: Iterable[Element]) -> Labels:
    labels = Labels()
    for element in elements:
        if _kind(element) in _LABELS:
            labels = labels.completed(read_labels(_value(element)) or Labels())
    return labels


def _kind(element: Element) -> str:
    """A data category is an attribute, or in the newer style the element's name."""
    return element.attributes.get("type", element.name).lower()


def _value(element: Element) -> str:
    """ISO's own standards write `<partOfSpeech value="noun"/>`."""
    return element.text() or element.attributes.get("value", "")


def _elements(parent: Element) -> list[Element]:
    return [part for part in parent.content if isinstance(part, Element)]


def _within(element: Element) -> Iterator[Element]:
    found = [element]
    for one in found:
        yield one
        found += _elements(one)
