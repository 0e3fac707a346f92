import pytest

from twintree import open_grammar
from twintree.core.diagnostics import TwintreeError

HOLDS = {
    "to watch * = de lorgner *": {
        "She does not watch the birds.": "Elle ne lorgne pas les oiseaux.",
        "Have they watched her?": "L'ont-ils lorgnée ?",
        "I like the stars that we watched.": "J'aime les étoiles que nous avons lorgnées.",
        "The door is being watched.": "La porte est lorgnée.",
        "Who do you want to watch?": "Qui voulez-vous lorgner ?",
        "He watches himself.": "Il se lorgne.",
        "Watch them!": "Lorgnez-les !",
    },
    "to snub * = de faire la nique à *": {
        "We will not snub them.": "Nous ne leur ferons pas la nique.",
        "He was snubbed.": "On lui a fait la nique.",
        "I see the man that she snubbed.": "Je vois l'homme à qui elle a fait la nique.",
    },
    "to mock * = de se gausser de *": {
        "They mocked the king.": "Ils se sont gaussés du roi.",
        "I know the king that you mock.": "Je connais le roi dont vous vous gaussez.",
    },
    "*1 digs *2 = *2 botte *1": {
        "We dig this song.": "Cette chanson nous botte.",
        "She must dig the songs.": "Les chansons doivent la botter.",
    },
    "to eat * = de bouffer *": {
        "He has eaten them.": "Il les a bouffés.",
        "He has eaten.": "Il a mangé.",
    },
    "to buy * = d'acquérir *": {"She buys him a book.": "Elle lui achète un livre."},
    "to keep VP:* = de persister à VP:*": {"She keeps singing.": "Elle persiste à chanter."},
    "to take photo:* = de tirer cliché:*": {
        "He takes two photos.": "Il tire deux clichés.",
        "The photo was taken.": "Le cliché a été tiré.",
    },
    "to turn off * = de souffler *": {"She turns the lamp off.": "Elle souffle la lampe."},
    "see:V:* * = reluquer:V:* *": {"We saw her.": "Nous l'avons reluquée."},
    "a blorp = une blorpette bleue": {
        "The blorps are new.": "Les blorpettes bleues sont nouvelles."
    },
    "car = bagnole": {"My cars are old.": "Mes bagnoles sont vieilles."},
    "red = vermeil": {"The doors are red.": "Les portes sont vermeilles."},
    "in the woods = au fond des bois": {"He sings in the woods.": "Il chante au fond des bois."},
    "Long live * = Gloire à *": {"Long live the king!": "Gloire au roi !"},
    "NP:1 sing:V:2 -> S:2 <- voici NP:1 qui V:2": {"Paul sings.": "Voici Paul qui chanter."},
}


def plain(text):
    return text.replace("’", "'").replace("\u00a0", " ").replace("\u202f", " ")


@pytest.mark.parametrize("line", HOLDS)
def test_one_line_holds_in_every_construction(english_french, line):
    english_french.patterns.add(line)
    assert {s: plain(english_french.translate(s)) for s in HOLDS[line]} == HOLDS[line]


def test_the_latest_line_wins_unless_an_older_one_weighs_more(english_french):
    english_french.patterns.add("a car = une bagnole")
    english_french.patterns.add("a car = une caisse")
    assert english_french.translate("the car") == "la caisse"
    english_french.patterns.set_weight("a car = une bagnole", 5)
    assert english_french.translate("the car") == "la bagnole"


def test_a_line_typed_french_first_is_stored_in_the_pairs_order(english_french):
    understood = open_grammar("fr-en").patterns.add("de zieuter * => to observe *")
    assert understood.line == "to observe * <= de zieuter *"
    assert open_grammar("fr-en").translate("Nous zieutions la mer.").endswith("the sea.")
    assert "zieut" not in english_french.translate("We observe the sea.")


def test_a_line_is_explained_before_it_is_saved(english_french):
    verb = english_french.patterns.understand("to leave * = de déserter *")
    assert (verb.summary, verb.examples[1]) == ("verb, one object", "We left the house.")
    assert english_french.patterns.understand("laptop = portable").summary == "noun (a guess)"
    assert english_french.patterns.lines() == []


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("to leave de quitter", 20, "no '='"),
        ("to leave * = de partir", 10, "no partner"),
        ("to give *1 *2 = de donner *1 *3", 12, "no partner"),
        ("to keep VB:* = de garder VP:*", 9, "no category 'VB'"),
        ("* = *", 1, "needs a word"),
        ("a = b = c", 7, "only one"),
        ("a cat =", 8, "nothing after"),
        ("a cat = un chat {weight much}", 18, "needs a number"),
        ("NOMM:1 -> S:1 <- NP:1", 1, "Did you mean 'NOM'"),
        ("NP:1 -> S:1 <- NP:2", 16, "no link 2"),
    ],
)
def test_a_malformed_line_gets_its_column_and_changes_nothing(
    english_french, line, column, message
):
    with pytest.raises(TwintreeError, match=message) as raised:
        english_french.patterns.add(line)
    assert raised.value.place.column == column
    assert english_french.patterns.lines() == []


def test_unlisted_words_are_guessed_or_copied_and_marked(english_french):
    result = english_french.translate_sentence("The zorblax has a strange viscoelasticity.")
    assert result.level == "full"
    assert "zorblax" in [word.text for word in result.words if "unknown" in word.tags]
    guessed = english_french.translate_sentence("He rewashes the car.")
    assert [word.text for word in guessed.words if "guess" in word.tags] == ["relave"]
