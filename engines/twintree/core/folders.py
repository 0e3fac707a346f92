"""Where shipped data and compiled tables live."""

import os
from functools import cache
from pathlib import Path


@cache
def shipped(name: str) -> Path:
    """The folder `grammars`, `resources` or `docs`: beside the package, or in the checkout."""
    package = Path(__file__).resolve().parents[1]
    beside = package / "_data" / name
    return beside if beside.is_dir() else package.parents[1] / name


def cache_folder() -> Path:
    if chosen := os.environ.get("TWINTREE_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("twintree", appauthor=False)
