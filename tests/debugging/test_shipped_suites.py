import pytest

from twintree import open_grammar
from twintree.core.folders import shipped
from twintree.front.suites import suite_of
from twintree.front.testing import Bench

MANIFESTS = [
    *sorted(shipped("grammars").rglob("grammar.toml")),
    *sorted(shipped("resources").glob("starters/*/grammar.toml")),
]


@pytest.mark.parametrize("manifest", MANIFESTS, ids=lambda path: path.parent.name)
def test_every_case_passes(manifest):
    translator = open_grammar(manifest.parent)
    suite = suite_of(translator)
    assert suite.cases, "every grammar has a suite"
    assert not suite.faults
    failures = [
        f"line {outcome.case.place.line}: {outcome.case}\n    {outcome.fault or outcome.found}"
        for outcome in Bench(translator).run(suite.cases)
        if not outcome.passed
    ]
    assert not failures, "\n".join(failures)
