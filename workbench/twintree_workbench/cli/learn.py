"""`twintree learn`"""

import os
from argparse import ArgumentParser, Namespace

from twintree.core.diagnostics import TwintreeError
from twintree.front import teaching
from twintree.front.studying import Study, study_file
from twintree.front.translator import Translator
from twintree_workbench.cli import arguments as shared
from twintree_workbench.cli import pair_files


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    pair_files.add_pair_file(parser, optional=True)
    shared.add_jobs(parser, default=min(2, os.cpu_count() or 1))
    add = parser.add_argument
    add("--from", dest="source", metavar="LANGUAGE", help="a regional variety, such as en-GB")
    add("--to", dest="target", metavar="LANGUAGE", help="a regional variety, such as fr-CA")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--dry-run", action="store_true", help="print what would be learned, and save nothing")
    add("--undo", action="store_true", help="undo the last import, or FILE's, or that number")
    add("--list", action="store_true", help="list the imports and corrections")


def run(arguments: Namespace) -> int:
    if arguments.file is None and not (arguments.undo or arguments.list):
        raise TwintreeError("Give a file of sentence pairs, or --undo, or --list.")
    translator = shared.open_translator(arguments)
    if arguments.list:
        for lesson in teaching.lessons(translator):
            print(lesson.number, lesson.made, lesson.pairs, lesson.title, sep="\t")
        return 0
    if arguments.undo:
        return _undo(translator, arguments.file.name if arguments.file else None)
    source = arguments.source or translator.source_language
    reading = pair_files.reading_of(
        arguments, source, arguments.target or translator.target_language
    )
    study = study_file(translator, reading, arguments.jobs)
    try:
        pair_files.report(reading)
        if arguments.dry_run:
            for proposal in study.proposals:
                weight = f"  {{weight {proposal.weight:g}}}" if proposal.key else ""
                evidence = (
                    f"in {len(proposal.support)}, mends {proposal.good}, harms {proposal.harm}"
                )
                print(f"{proposal.text}{weight}  # {proposal.kind}: {evidence}")
            _summarise(study)
            shared.say("nothing was saved.")
        elif saved := teaching.accept(translator, study):
            _summarise(study)
            shared.say(f"saved as import {saved.number}; --undo takes it back.")
        else:
            shared.say(f"all {study.read} pairs were already stored, so nothing was added.")
    finally:
        study.staged.discard()
    return 0


def _undo(translator: Translator, name: str | None) -> int:
    for lesson in reversed(teaching.lessons(translator)):
        if name in (lesson.title, str(lesson.number)) or (not name and lesson.kind == "import"):
            teaching.undo(translator, lesson.number)
            shared.say(f"undid {lesson.kind} {lesson.number}: {lesson.title}")
            return 0
    which = f" '{name}'" if name else ""
    raise TwintreeError(f"There is no import{which} to undo. --list shows them.")


def _summarise(study: Study) -> None:
    outcomes = study.outcomes
    weights = sum(bool(proposal.key) for proposal in study.proposals)
    shared.say(
        f"pairs: {study.read}, new: {study.new}. Already translated: {outcomes['translates']}, "
        f"with a paired derivation: {outcomes['paired']}, kept whole: {outcomes['whole']}."
    )
    shared.say(
        f"patterns: {len(study.proposals) - weights}, weights: {weights}. "
        f"Candidates that did no good: {study.rejected}."
    )
    if study.before is not None and study.after is not None:
        scores = f"{study.before:.1f} before, {study.after:.1f} after"
        shared.say(f"chrF2 on {study.set_aside} pairs set aside: {scores}.")
