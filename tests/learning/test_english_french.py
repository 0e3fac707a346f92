"""Learning with the shipped grammar, where what is learned has to inflect."""

import shutil
from pathlib import Path

from tests.front.tiny import learn
from twintree import open_grammar
from twintree.front import corrections, teaching


def test_terms_inflect_and_hold_in_one_direction(tmp_path):
    translator = open_grammar("en-fr")
    pairs = [
        ("The laptop is black.", "L'ardoise est noire."),
        ("I bought two laptops yesterday.", "J'ai acheté deux ardoises hier."),
        ("He leaves the city.", "Il déserte la ville."),
    ]
    learn(translator, tmp_path, pairs)
    assert translator.translate("We will leave my laptops.") == "Nous déserterons mes ardoises."
    assert "laptop" not in open_grammar("fr-en").translate("Nous voyons une ardoise.")


def test_a_correction_is_explained_by_the_smallest_pattern():
    translator = open_grammar("en-fr")
    for sentence, edited, lines in [
        ("I see the black houses.", "Je vois les logis noirs.", ["a house => un logis"]),
        ("She left the city.", "Elle a déserté la ville.", ["to leave * => de déserter *"]),
        (
            "The cat sees the dog.",
            "Le matou voit le cabot.",
            ["a cat => un matou", "a dog => un cabot"],
        ),
    ]:
        best = corrections.suggest(translator, sentence, edited)[0]
        assert (sorted(best.lines), best.exact) == (lines, True)


def test_a_folder_of_format_1_opens_whole(home):
    shutil.copytree(Path(__file__).parents[1] / "store" / "format-1", home)
    translator = open_grammar("en-fr")
    assert translator.translate("They will leave the city.") == "Ils déserteront la ville."
    lines = translator.patterns.lines()
    assert [(line.enabled, line.weight, bool(line.fault)) for line in lines] == [
        (True, 1, False),
        (False, 1, False),
        (True, 2, False),
        (True, 1, True),
    ]
    assert translator.patterns.rule_weights() == {"a house = une maison": 1.5}
    assert [lesson.kind for lesson in teaching.lessons(translator)] == ["import", "correction"]
    assert translator.translate("We like laptops.") == "Nous aimons les ardoises."
    assert translator.translate("Mind the step.") == "Attention à la marche."
    assert translator.translate("Order 9 has been shipped.") == "Commande 9 expédiée."
    teaching.undo(translator, 1)
    assert "ardoise" not in translator.translate("We like laptops.")
