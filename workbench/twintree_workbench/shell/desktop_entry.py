"""Puts Twintree in the applications menu of a freedesktop.org desktop."""

import re
import sys
from pathlib import Path

from platformdirs import user_data_path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.folders import shipped


def install() -> Path:
    """The entry names this very Python, so that it works for a virtual environment too."""
    resources = shipped("resources")
    python = re.sub(r'(["`$\\])', r"\\\1", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    entry = (resources / "twintree.desktop").read_text("utf-8")
    entry = entry.replace("Exec=twintree", f'Exec="{python}" -m twintree_workbench.cli')
    target = user_data_path() / "applications" / "twintree.desktop"
    icon = user_data_path() / "icons" / "hicolor" / "scalable" / "apps" / "twintree.svg"
    try:
        for path in (target, icon):
            path.parent.mkdir(parents=True, exist_ok=True)
        icon.write_bytes((resources / "icons" / "twintree.svg").read_bytes())
        target.write_text(entry, "utf-8")
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(target))) from error
    return target
