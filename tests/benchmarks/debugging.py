"""Times explanations of 20-word en-fr sentences, and the verdict on an edit with 500 cases.

With `--faults SEED`, it plants faults instead and prints how many the debugger names.
Run from the repository's root: python -m tests.benchmarks.debugging
"""

import gc
import os
import sys
import tempfile
from collections import Counter
from itertools import product
from time import process_time, time

from twintree import open_grammar
from twintree.debugging.suite import Case, escaped
from twintree.front import explaining
from twintree.front.jobs import RARE_COLLECTIONS
from twintree.front.suites import suite_of
from twintree.front.testing import examined
from twintree.front.watching import Watcher

SENTENCES = [
    "The young teacher who lives near the station told her students that they should read "
    "the long book before the holidays.",
    "If the government had listened to the workers last year, the company would not have "
    "closed its factory in the city.",
    "We have never seen the small white house that my brother bought in the village where "
    "our parents met each other.",
]
# From a near rival to a wording that nothing gives, for which every trial is spent.
MISTAKES = {
    "a rival": lambda account: account.rivals[-1].text,
    "a word no entry gives": lambda account: " ".join(
        "zèbre" if word == max(account.text.split(), key=len) else word
        for word in account.text.split()
    ),
    "another order": lambda account: " ".join(sorted(account.text.split())),
}
OPENINGS = ["", "Today, ", "I think that ", "She said that ", "But ", "Now ", "We know that "]


def timed(function, *arguments):
    start = process_time()
    result = function(*arguments)
    return result, process_time() - start


def explanations():
    subject = examined(open_grammar("en-fr"))
    worst = Counter()
    for sentence in SENTENCES:
        account, seconds = timed(explaining.account, subject, sentence)
        worst["why this"] = max(worst["why this"], seconds)
        for name, mistake in MISTAKES.items():
            case = explaining.expecting(sentence, mistake(account))
            found, seconds = timed(explaining.diagnose, subject, case)
            mending = timed(explaining.with_pattern, subject, case, found)[1]
            worst["then a pattern that mends"] = max(worst["then a pattern that mends"], mending)
            worst[f"why not {name}"] = max(worst[f"why not {name}"], seconds)
    for name, seconds in worst.items():
        print(f"{name}: {seconds:.2f} s at worst")


def verdicts():
    translator = open_grammar("en-fr")
    sources = [case.source for case in suite_of(translator).cases]
    texts = dict.fromkeys(
        opening + (source[0].lower() + source[1:] if opening and source[:2] != "I " else source)
        for opening, source in product(OPENINGS, sources)
    )
    cases = [Case(text, "=>", escaped(translator.translate(text))) for text in list(texts)[:500]]
    watcher = Watcher()
    list(watcher.run(translator, cases))
    saved = translator.source
    edits = {
        "a lexicon line": ("a car = une voiture", "a car = une automobile"),
        "a general rule": (
            "subject <- NP:1@subject VP:2+",
            "subject <- NP:1@subject VP:2+negative+",
        ),
    }
    for name, (old, new) in edits.items():
        source = saved
        for file in (file for file in saved.files if f"\n{old}" in file.text):
            # The comment makes the text new to the cache, as a real edit is.
            text = file.text.replace(f"\n{old}", f"\n{new}") + f"# {time()}\n"
            source = source.with_text(file.path, text)
        assert source != saved, f"en-fr no longer has the line {old!r}"
        start = process_time()
        translator.load(source)
        loaded = process_time() - start
        for report in filter(None, watcher.run(translator, cases)):
            stage = "all run again" if report.final else "verdict"
            seconds = process_time() - start
            print(f"{name}, {len(cases)} cases, {stage}: {seconds:.2f} s", end=" ")
            print(f"(loading {loaded:.2f} s): {report.verdict}")
        translator.load(saved)
        list(watcher.run(translator, cases))


def faults(seed):
    from tests.debugging.planting import plant_all

    planted, named = Counter(), Counter()
    for fault in plant_all(seed):
        for group in ("all", fault.engine, fault.kind):
            planted[group] += 1
            named[group] += fault.named
    for group, count in planted.items():
        print(f"{group}: {named[group]} of {count}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TWINTREE_HOME"] = home
        gc.set_threshold(RARE_COLLECTIONS)  # As the command line and the window do.
        if sys.argv[1:2] == ["--faults"]:
            faults(int(sys.argv[2]))
        else:
            explanations()
            verdicts()
