"""`twintree explain`"""

import json
import math
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields, is_dataclass

from twintree.core.diagnostics import TwintreeError
from twintree.debugging.chart import Chart
from twintree.debugging.findings import Diagnosis, Mend
from twintree.debugging.readings import Key, Readings
from twintree.debugging.suite import Case, escaped
from twintree.front import explaining, suites
from twintree.front.testing import Examined, examined, setup_of
from twintree_workbench.cli import arguments as shared
from twintree_workbench.cli import reports


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    shared.add_split(parser)
    add = parser.add_argument
    add("sentence", metavar="SENTENCE")
    ask = parser.add_mutually_exclusive_group().add_argument
    ask("--expect", metavar="TEXT", help="why not this translation")
    ask("--rule", metavar="RULE", help="why not this rule: FILE:LINE, its name or a part of it")
    ask("--count", type=_count, metavar="N", help="why not this many derivations")
    ask("--chart", action="store_true", help="list the chart's spans")
    ask("--span", type=_span, metavar="A-B", help="list the items over words A to B")
    ask("--item", type=_count, metavar="N", help="show how an item was built")
    ask("--readings", action="store_true", help="list the choices in which derivations differ")
    ask("--choose", type=_choices, metavar="N,noN,…", help="take or refuse a choice of each list")
    add("--detail", action="store_true", help="add every rule with its costs, or further causes")
    add("--mend", action="store_true", help="keep the offered mend, or prefer the chosen reading")
    add("--keep", action="store_true", help="add the expected or chosen translation to the suite")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    sys.set_int_max_str_digits(0)
    subject = examined(shared.open_translator(arguments), arguments.tokens)
    sentence = " ".join(arguments.sentence.split())
    narrowing = arguments.readings or arguments.choose
    if (arguments.keep or arguments.mend) and not narrowing and arguments.expect is None:
        raise TwintreeError("--mend and --keep go with --expect or --choose.")
    if arguments.chart or arguments.span or arguments.item is not None:
        _show_chart(Chart(subject, sentence), arguments)
    elif narrowing:
        _narrow(subject, sentence, arguments)
    elif (found := _diagnosis(subject, sentence, arguments)) is not None:
        _show(arguments, found, reports.diagnosis(found, arguments.detail))
        mend = found.causes[0].mend if found.causes else None
        _act(subject, sentence, arguments.expect or "", mend, arguments)
    else:
        account = explaining.account(subject, sentence)
        text = reports.account(account, arguments.detail)
        found = None if account.level == "full" else explaining.why_in_pieces(subject, sentence)
        text += f"\n\n{reports.diagnosis(found, arguments.detail)}" if found else ""
        _show(arguments, {**vars(account), "diagnosis": found}, text)
    return 0


def _diagnosis(subject: Examined, sentence: str, arguments: Namespace) -> Diagnosis | None:
    if arguments.expect is not None:
        case = explaining.expecting(sentence, arguments.expect)
        return explaining.with_pattern(subject, case, explaining.diagnose(subject, case))
    if arguments.count is not None:
        return explaining.question(subject, sentence).count(arguments.count)
    if arguments.rule is not None:
        rule = explaining.find_rule(subject.translator, arguments.rule)
        return explaining.question(subject, sentence).rule(rule)
    return None


def _show_chart(chart: Chart, arguments: Namespace) -> None:
    if arguments.chart:
        _show(arguments, chart.spans(), "\n".join(reports.spans(chart)))
        return
    items = chart.items(*arguments.span) if arguments.span else [chart.item(arguments.item)]
    lines = [line for item in items for line in reports.item(chart, item)]
    listed = [{**item._asdict(), "ways": chart.ways(item.number)} for item in items]
    _show(arguments, {"items": listed}, "\n".join(lines) or "No item covers just those words.")


def _narrow(subject: Examined, sentence: str, arguments: Namespace) -> None:
    readings = Readings(subject, sentence)
    decisions: dict[Key, bool] = {}
    found = readings.narrow(decisions)
    for number, wanted in arguments.choose or ():
        if number > len(found.discriminants):
            listed = len(found.discriminants)
            raise TwintreeError(f"There is no choice {number}: that list has {listed}.")
        decisions[found.discriminants[number - 1].key] = wanted
        found = readings.narrow(decisions)
    _show(arguments, found, reports.readings(found))
    _act(subject, sentence, found.text, found.preference, arguments)


def _act(
    subject: Examined, sentence: str, text: str, mend: Mend | None, arguments: Namespace
) -> None:
    translator = subject.translator
    if arguments.keep:
        case = Case(sentence, "=>", escaped(text), setup_of(translator, subject.split))
        suites.add_case(translator, case)
        shared.say(f"the suite has the case: {case}")
    if arguments.mend:
        if mend is None or mend.draft:
            raise TwintreeError("There is no mend to keep.")
        explaining.apply(translator, mend)
        shared.say(f"kept: {mend.title}")


def _show(arguments: Namespace, found: object, text: str) -> None:
    print(json.dumps(_converted(found), ensure_ascii=False) if arguments.json else text)


def _converted(value: object) -> object:
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: _converted(getattr(value, field.name)) for field in fields(value)}
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {name: _converted(one) for name, one in value.items()}
    if isinstance(value, list | tuple):
        return [_converted(one) for one in value]
    return None if value == math.inf else value


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,100}", text):
        raise ArgumentTypeError(f"'{text}' is not a whole number")
    return int(text)


def _span(text: str) -> tuple[int, int]:
    first, _, last = text.partition("-")
    return shared.positive(first) - 1, shared.positive(last or first)


def _choices(text: str) -> list[tuple[int, bool]]:
    parts = [part.strip() for part in text.split(",")]
    return [(shared.positive(part.removeprefix("no")), not part.startswith("no")) for part in parts]
