import pytest

from twintree import open_grammar
from twintree.morphology.forms import load

FIGURE_1 = "John should hear from Mary about the news if he returns home."


@pytest.fixture
def translator():
    return open_grammar("en-ja")


def test_the_collocation_of_figure_1_beats_verb_and_object(translator):
    result = translator.translate_sentence(FIGURE_1, k=5, derivations=True)
    assert result.level == "full"
    assert "家に帰る" in result.text
    assert len(result.translations) == 5
    used = {step.rule.key for step in result.translations[0].derivation.steps}
    assert "to return home = 家に帰る" in used
    rivals = [one.text for one in translator.translate_sentence("He returns home.", 9).translations]
    assert rivals[0] == "彼は家に帰る。"
    assert "彼は家を返す。" in rivals


@pytest.mark.parametrize(
    ("line", "sentence", "expected"),
    [
        ("to hear from * = *から便りをもらう", "I heard from Tom.", "私はトムから便りをもらった。"),
        (
            "to hear from * = *から便りをもらう",
            "I did not hear from Tom.",
            "私はトムから便りをもらわなかった。",
        ),
        (
            "to hear from * ＝ ＊から　便りを　もらう",
            "I heard from Tom.",
            "私はトムから便りをもらった。",
        ),
        ("*を後にする = to leave *", "He left Tokyo.", "彼は東京を後にした。"),
        ("to zork * = *とる", "He zorked it.", "彼はそれをとった。"),
        (
            "to coax *1 to VP:*2 = *1にVP:*2てもらう",
            "I coaxed him to sing.",
            "私は彼に歌ってもらった。",
        ),
        ("to daydream = ふける {godan}", "He daydreamed.", "彼はふけった。"),
        ("*1 fancies *2 = *2は*1の好みだ", "Tom fancied Mary.", "メアリーはトムの好みだった。"),
        ("calm = 平穏", "Tom was calm.", "トムは平穏だった。"),
        ("a laptop = ノーパソ {machine}", "I bought two laptops.", "私は二台のノーパソを買った。"),
    ],
)
def test_a_typed_pattern_conjugates(translator, line, sentence, expected):
    translator.patterns.add(line)
    assert translator.translate(sentence) == expected


@pytest.mark.parametrize(
    ("lemma", "forms"),
    [
        ("書く", "書いた 書か 書きます"),
        ("行く", "行った 行か 行きます"),
        ("死ぬ", "死んだ 死な 死にます"),
        ("家に帰る", "家に帰った 家に帰ら 家に帰ります"),
        ("変える", "変えた 変え 変えます"),
        ("勉強する", "勉強した 勉強し 勉強します"),
        ("持ってくる", "持ってきた 持ってこ 持ってきます"),
        ("つくる", "つくった つくら つくります"),
        ("くださる", "くださった くださら くださいます"),
        ("頭がいい", "頭がよかった 頭がよく 頭がいいです"),
        ("かわいい", "かわいかった かわいく かわいいです"),
        ("好きだ", "好きだった 好きでは 好きです"),
    ],
)
def test_the_ending_tells_the_class(lemma, forms):
    found = [load("ja").inflect(lemma, "V", [name]) for name in ("ta", "irrealis", "polite")]
    assert found == forms.split()
