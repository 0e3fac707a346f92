"""`twintree translate`"""

import json
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from twintree.front.jobs import translate_blocks
from twintree.front.results import Result
from twintree.text.files import HTML_SUFFIXES
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    shared.add_input(parser)
    shared.add_jobs(parser)
    add = parser.add_argument
    add("--lines", action="store_true", help="a line out for each line in")
    add("--html", action="store_true", help="the input is HTML (the default for .html files)")
    add("-n", type=shared.positive, default=1, metavar="K", help="the K best translations")
    add("--json", action="store_true", help="one JSON object for each sentence")


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    text = shared.read_input(arguments, translator.source_language)
    html = arguments.html or (arguments.file or "").lower().endswith(HTML_SUFFIXES)
    blocks = translator.blocks(text, html=html, lines=arguments.lines)
    cut_short = 0
    written = "\n"
    for block, results in translate_blocks(translator, blocks, arguments.n, arguments.jobs):
        cut_short += sum(result.cut_short for result in results)
        if arguments.json:
            for result in results:
                print(json.dumps(_record(result), ensure_ascii=False))
        elif arguments.n > 1 and not arguments.lines:
            for result in results:
                print(*(translation.text for translation in result.translations), "", sep="\n")
                for note in result.notes:
                    shared.say(note)
        elif rendered := block.render([_side_by_side(result) for result in results]):
            sys.stdout.write(written := rendered)
    if not written.endswith(("\n", "\r")):
        print()
    if cut_short:
        shared.say(f"the clock cut {cut_short} of the sentences short; --budget gives more time.")
    return 0


def _side_by_side(result: Result) -> Result:
    """All of a sentence's translations as one text, with tabs between them."""
    if len(result.translations) == 1:
        return result
    text = "\t".join(translation.text for translation in result.translations)
    return replace(result, translations=(replace(result.translations[0], text=text),))


def _record(result: Result) -> dict[str, Any]:
    return {
        "source": result.source,
        "level": result.level,
        "translations": [
            {"text": translation.text, "cost": round(translation.cost, 4)}
            for translation in result.translations
        ],
        "cut_short": result.cut_short,
        "unknown": [word.text for word in result.words if "unknown" in word.tags],
        "notes": result.notes,
    }
