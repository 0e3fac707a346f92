import pytest

from twintree import open_grammar
from twintree.core.folders import shipped
from twintree.front.catalogue import find_source
from twintree.front.translator import Translator
from twintree.store.folder import UserFolder


@pytest.fixture
def starter():
    return open_grammar(shipped("resources") / "starters" / "shake_and_bake", seconds=60)


@pytest.fixture(scope="session")
def translators(tmp_path_factory):
    """Shared by all tests, so they have a home of their own and are never given patterns."""
    home = UserFolder(tmp_path_factory.mktemp("home"))
    opened = {name: Translator(find_source(name), home) for name in ("en-es", "es-en")}
    for translator in opened.values():
        translator.configure(seconds=60)
    return opened
