"""EDICT and EDICT2: `word [reading] /(tags) gloss/gloss/(P)/`, Japanese to English."""

import re
from collections.abc import Iterator
from functools import cache

from twintree.exchange.reading import Reading
from twintree.exchange.terms.model import INTRANSITIVE, TRANSITIVE, Labels, Side, Term
from twintree.morphology.forms import load

_LINE = re.compile(r"\s*([^\s\[/]+) +(?:\[([^\]]*)\]\s*)?/(.*)")
_OPENING_TAGS = re.compile(r"(?:\s*[({][^(){}]*[)}])*\s*")
_JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
_PHRASAL = re.compile(r"[一-鿿][をにがの]..")
_TAG = re.compile(r"[^(){},\s]+")
_REMARK = re.compile(r"\s*\((?:[^()]|\([^()]*\))*\)")
_PART_OF_SPEECH = re.compile(r"n(-\w+)?|v[1-5knrsz][\w-]*|v[it]|adj-\w+|adv(-to)?|exp|int|pn|aux.*")
_GRAMMATICAL = frozenset({"pref", "suf", "ctr", "prt", "conj", "num", "cop", "unc"})
_USABLE = re.compile(r"(?!to be )(?:to )?[A-Za-z][A-Za-z'-]+(?: [A-Za-z][A-Za-z'-]*){0,2}")
_OUT_OF_USE = frozenset({"arch", "obs", "obsc", "rare", "oK", "iK", "ik", "ok", "io", "X", "vulg"})
_MARKED = frozenset({"col", "sl", "hon", "hum", "abbr", "derog", "chn", "fam", "poet", "ateji"})
_UNCOMMON, _UNUSED, _LATER_SENSE = 4.0, 12.0, 1.5


def is_edict(lines: list[str]) -> bool:
    fitting = sum(bool(_LINE.fullmatch(line) and _JAPANESE.search(line)) for line in lines)
    return 2 * fitting >= len(lines) > 0


def read(reading: Reading) -> Iterator[Term]:
    backward = reading.is_backward("ja", "en")
    for number, line in reading.lines():
        if found := _LINE.fullmatch(line.rstrip()):
            if "？" not in found[1]:  # The first line names the file.
                for term in _terms(found[1], found[2] or "", found[3], number):
                    yield term.turned() if backward else term
        elif line.strip() and not line.startswith("#"):
            reading.fault("Expected a word, perhaps its [reading], and /glosses/.", number)


def _terms(written: str, spoken: str, glosses: str, line: int) -> Iterator[Term]:
    written, spoken = (re.split(r"[;(]", spellings)[0] for spellings in (written, spoken))
    fields = [gloss for gloss in glosses.split("/") if gloss and not gloss.startswith("EntL")]
    # Among equals, a word with many glosses is the better known one.
    base = _UNCOMMON * ("(P)" not in fields) - min(len(fields), 10) / 100
    kinds: list[str] = []
    notes: set[str] = set()
    sense = place = 0
    for gloss in fields:
        place += 1
        if gloss[0] in "({":
            opening = _OPENING_TAGS.match(gloss)
            assert opening is not None
            tags, gloss = _TAG.findall(opening[0]), gloss[opening.end() :]
            stated = [tag for tag in tags if _PART_OF_SPEECH.fullmatch(tag) or tag in _GRAMMATICAL]
            if stated or any(tag.isdigit() for tag in tags):
                kinds, notes = stated or kinds, set(tags)
                sense, place = sense + 1, 1
        plain = _REMARK.sub("", gloss).strip() if "(" in gloss else gloss.strip()
        if not _USABLE.fullmatch(plain):
            continue
        rank = base + _LATER_SENSE * max(sense - 1, 0) + min(place - 1, 5) * 0.6
        rank += 0.8 * (plain != gloss) + 2 * (not notes.isdisjoint(_MARKED))
        rank += _UNUSED * (not notes.isdisjoint(_OUT_OF_USE))
        # Of a word that is not in common use, a longer gloss is mostly an explanation.
        spaces = plain.count(" ")
        if " " in plain.removeprefix("to ") and rank > _UNCOMMON + (0.5 if spaces == 1 else -0.5):
            continue
        word = spoken if "uk" in notes and spoken else written
        for japanese, english, penalty in _readings(word, plain, kinds or ["n"]):
            yield Term(japanese, Side(english), line, rank + penalty)


def _readings(word: str, gloss: str, kinds: list[str]) -> Iterator[tuple[Side, str, float]]:
    """The word as each class that the gloss can be, in the form that a pattern cites."""
    if gloss.startswith("to "):
        conjugation = next((kind for kind in kinds if kind[0] == "v" and kind[1] not in "it"), "")
        if conjugation and conjugation[1] not in "24nrz":
            yield _verb(word + "する" * (conjugation == "vs"), kinds), gloss[3:], 0.0
        return
    classes = _classes(gloss)
    if "vs" in kinds:  # 遠泳, "swimming", gives the verb 遠泳する.
        for verb in _verbs(gloss):
            yield _verb(word + "する", kinds), verb, 1.0
    is_noun = any(kind in ("n", "n-t", "n-adv", "n-pr") for kind in kinds)
    is_adverb = "ADV" in classes and (not is_noun or gloss.endswith("ly"))
    endings = {"adj-i": "", "adj-ix": "", "adj-na": "な", "adj-no": "の", "adj-t": "とした"}
    ending = next((endings[kind] for kind in kinds if kind in endings), None)
    if ending is not None and ("A" in classes or not (is_noun or is_adverb or " " in gloss)):
        yield Side(word + ending, Labels("adjective")), gloss, 0.5 * (ending == "の")
    if "adv" in kinds or "adv-to" in kinds:
        if is_adverb or (not is_noun and ending is None):
            yield Side(word + "と" * ("adv" not in kinds), Labels("adverb")), gloss, 0.0
    elif ending == "な" and "A" in classes and load("en").knows(gloss + "ly", "ADV"):
        yield Side(word + "に", Labels("adverb")), gloss + "ly", 1.0
    if is_noun and ("N" in classes or not classes):
        is_name = all(part[0].isupper() for part in gloss.split())
        yield Side(word, Labels("name" if is_name else "noun")), gloss, 0.0


def _verb(word: str, kinds: list[str]) -> Side:
    valencies = [name for tag, name in (("vt", TRANSITIVE), ("vi", INTRANSITIVE)) if tag in kinds]
    if _PHRASAL.search(word):  # 機嫌をとる has its object already.
        valencies = [INTRANSITIVE]
    tags = [name for tag, name in (("v1", "ichidan"), ("v5r", "godan")) if tag in kinds]
    return Side(word, Labels("verb", valencies[0] if len(valencies) == 1 else "", tuple(tags)))


@cache
def _classes(gloss: str) -> frozenset[str]:
    if " " in gloss:
        return frozenset()
    return frozenset(analysis.category for analysis in load("en").analyse(gloss.lower()))


def _verbs(gloss: str) -> set[str]:
    analyses = load("en").analyse(gloss) if "V" in _classes(gloss) else ()
    return {one.lemma for one in analyses if one.features & {"infinitive", "gerund"}}
