"""How the window takes a pasted web page of 5,000 words, and a table of 100,000 rows.

Run: python tests/benchmarks/window.py [GRAMMAR]
A stall is the longest gap between the ticks of a 2 ms timer on the interface thread.
"""

import os
import sys
import tempfile
import time
from html import escape
from pathlib import Path

WORDS = 5000
CORPUS = Path(__file__).resolve().parents[3] / "shared" / "corpora" / "news.en-fr.dev.tsv"


def web_page():
    """Headings, lists, and paragraphs with a link and some emphasis in each."""
    sentences, words = [], 0
    for line in CORPUS.read_text("utf-8").splitlines():
        if words < WORDS:
            sentences.append(line.split("\t")[0])
            words += len(sentences[-1].split())
    parts = []
    for start in range(0, len(sentences), 8):
        heading, *rest = map(escape, sentences[start : start + 8])
        prose = " ".join(rest[:5]).split()
        prose[3:5] = ['<a href="https://example.org/">', *prose[3:5], "</a>"]
        prose[30:32] = ["<em>", *prose[30:32], "</em>"]
        items = "".join(f"<li>{item}</li>" for item in rest[5:])
        parts.append(f"<h2>{heading}</h2><p>{' '.join(prose)}</p><ul>{items}</ul>")
    return "".join(parts)


def measure(action, *milestones):
    """Seconds until each milestone, then the longest stall, by the clock and in processor time."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, ticks, waiting = QEventLoop(), QTimer(), list(milestones)
    start = last = time.perf_counter()
    last_busy = time.thread_time()
    reached, stalls, busy = [], [], []

    def tick():
        nonlocal last, last_busy
        stalls.append(time.perf_counter() - last)
        busy.append(time.thread_time() - last_busy)
        last, last_busy = time.perf_counter(), time.thread_time()
        while waiting and waiting[0]():
            reached.append(last - start)
            waiting.pop(0)
        if not waiting or last - start > 600:
            loop.quit()

    ticks.timeout.connect(tick)
    ticks.start(2)
    action()
    loop.exec()
    ticks.stop()
    times = ", ".join(f"{seconds * 1000:.0f} ms" for seconds in reached)
    return f"{times}; longest stall {max(stalls) * 1000:.0f} ms ({max(busy) * 1000:.0f} ms busy)"


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QMimeData
    from PySide6.QtWidgets import QApplication

    from twintree_workbench.app import calm_collector
    from twintree_workbench.shell.main_window import MainWindow
    from twintree_workbench.widgets.table import Column, SearchTable
    from twintree_workbench.work.rows import Row, batches

    application = QApplication([])
    window = MainWindow(sys.argv[1] if len(sys.argv) > 1 else "en-fr")
    calm_collector()
    page = window.pages.page("Translate")
    live = page.live

    def idle():
        return live.finished and not window.session.worker.jobs

    def first_sentence():
        return live.aligned and live.mirror.sentences[0].result is not None

    print("Start, to translated examples:", measure(window.show, idle))
    data = QMimeData()
    data.setHtml(web_page())
    application.clipboard().setMimeData(data)
    page.source.selectAll()
    print("Paste, to the first sentence, to all:", measure(page.source.paste, first_sentence, idle))
    print(" ", live.summary())
    application.clipboard().clear()
    print("A keystroke in it:", measure(lambda: page.source.insertPlainText("A "), idle))
    print("A new paragraph in it:", measure(lambda: page.source.insertPlainText("\n"), idle))
    window.close()

    table = SearchTable("Rows", [Column("Word"), Column("Translation")])
    for batch in batches(Row((f"word {n}", f"été {n}")) for n in range(100_000)):
        table.add_rows(batch)
    table.show()
    measure(lambda: None, lambda: True)
    print("Searching 100,000 rows:", measure(lambda: table.search.setText("ete 9"), lambda: True))


if __name__ == "__main__":
    if not CORPUS.is_file():
        sys.exit(f"The measuring data is absent: {CORPUS}")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TWINTREE_HOME"] = home
        main()
