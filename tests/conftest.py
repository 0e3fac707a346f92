"""Keeps tests away from the user's own folder and screen, and makes Hypothesis repeatable."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Tables are keyed by content, so all runs in this checkout can share them.
os.environ.setdefault("TWINTREE_CACHE", str(Path(__file__).parents[1] / ".pytest_cache" / "tables"))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "home"
    monkeypatch.setenv("TWINTREE_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the measuring data in ../shared is absent")
    return folder
