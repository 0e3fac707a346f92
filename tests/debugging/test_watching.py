from tests.debugging.support import starter
from twintree import open_grammar
from twintree.front.suites import suite_of
from twintree.front.watching import Watcher


def edit(translator, old, new):
    [file] = [file for file in translator.source.files if old in file.text]
    translator.load(translator.source.with_text(file.path, file.text.replace(old, new)))


def test_affected_cases_come_first_and_the_rest_confirm():
    translator = open_grammar(starter("patterns"))
    cases, watcher = suite_of(translator).cases, Watcher()
    list(watcher.run(translator, cases))
    edit(translator, "<- voit", "<- regarde")
    steps = list(watcher.run(translator, cases))
    assert [step and (str(step.verdict), step.final) for step in steps] == [
        None,
        ("mends 0, breaks 1", False),
        None,
        None,
        ("mends 0, breaks 1", True),
    ]
    watcher.accept()
    edit(translator, "<- regarde", "<- voit")
    assert str(list(watcher.run(translator, cases))[-1].verdict) == "mends 1, breaks 0"


def test_an_abandoned_run_loses_nothing():
    translator = open_grammar(starter("patterns"))
    cases, watcher = suite_of(translator).cases, Watcher()
    list(watcher.run(translator, cases))
    edit(translator, "<- chat\n", "<- matou\n")
    next(watcher.run(translator, cases))
    edit(translator, "<- voient", "<- regardent")
    first = next(filter(None, watcher.run(translator, cases)))
    assert str(first.verdict) == "mends 0, breaks 2"


def test_the_users_own_weights_get_a_verdict_too():
    translator = open_grammar(starter("patterns"))
    cases, watcher = suite_of(translator).cases, Watcher()
    list(watcher.run(translator, cases))
    [rule] = [rule for rule in translator.grammar.rules() if "manque" in rule.text]
    translator.patterns.set_rule_weight(rule.key, 0)
    assert str(list(watcher.run(translator, cases))[-1].verdict) == "mends 0, breaks 1"
