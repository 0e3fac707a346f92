from dataclasses import replace
from types import SimpleNamespace

from twintree import open_grammar
from twintree_workbench.pages.translate import jobs
from twintree_workbench.pages.translate.spans import Snapshot


def answers(translator):
    context = SimpleNamespace(translator=translator, cancelled=lambda: False)
    batches = jobs.translate_text(context, Snapshot("Anna misses the cat."), frozenset(), 0)
    return [(result.level, batch.rough) for batch in batches for result in batch.results]


def test_a_slow_sentence_comes_by_words_then_in_pieces_then_whole(small_grammar, monkeypatch):
    translator = open_grammar(small_grammar)

    def cut_short(_, sentence, seconds):
        return replace(translator.translate_sentence(sentence, ceiling="fragments"), cut_short=True)

    monkeypatch.setattr(jobs, "_SECONDS_BEFORE_WORDS", 60)
    assert answers(translator) == [("full", False)]
    monkeypatch.setattr(jobs, "_within", cut_short)
    assert answers(translator) == [("words", True), ("fragments", True), ("full", False)]
