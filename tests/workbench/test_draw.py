import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from tests.drawing.examples import AWKWARD
from twintree.core.diagnostics import TwintreeError
from twintree.drawing.geometry import Look
from twintree_workbench import export, system_libraries


def test_the_command_draws_with_no_display(small_grammar, tmp_path):
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in displays}
    command = [sys.executable, "-m", "twintree_workbench.cli", "draw", "-g", str(small_grammar)]
    command += ["Anna sees the cat.", "-o", str(tmp_path / "tree.PDF")]
    done = subprocess.run(command, env=environment, capture_output=True, timeout=60, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "tree.PDF").read_bytes().startswith(b"%PDF")


def test_nothing_in_a_png_touches_its_edge(qapp):
    image = QImage.fromData(export.render(AWKWARD, ".png", Look()))
    right, bottom = image.width() - 1, image.height() - 1
    edge = [(x, y) for x in range(right) for y in (0, bottom)]
    edge += [(x, y) for x in (0, right) for y in range(bottom)]
    assert {image.pixelColor(*point).name() for point in edge} == {"#ffffff"}
    assert len({image.pixel(x, bottom // 2) for x in range(right)}) > 1


def test_an_unknown_format_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(TwintreeError, match=r"\.svg, \.pdf"):
        export.export(AWKWARD, tmp_path / "tree.doc", Look())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux leaves these libraries out")
def test_a_missing_library_is_named_with_its_package(monkeypatch):
    listing = b"\tlibxcb-icccm.so.4 => not found\n\tlibxkbcommon-x11.so.0 => not found\n"
    ldd = subprocess.CompletedProcess([], 0, listing)
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: ldd)
    with pytest.raises(TwintreeError, match=r"apt install libxcb-icccm4 libxkbcommon-x11-0$"):
        system_libraries.require_qt()
