"""What Debian's EDICT costs en-ja: import, start-up, translation, and search on the Lexicon page.

With `--scores`, also what it and FreeDict do to the check scores. Times are CPU seconds.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EDICT = "/usr/share/edict/edict"
FREEDICT = "/usr/share/dictd/freedict-eng-fra.index"
CORPORA = Path(__file__).resolve().parents[3] / "shared" / "corpora"


def run(home, *arguments, text=""):
    before = os.times()
    done = subprocess.run(
        [sys.executable, "-m", "twintree_workbench.cli", *map(str, arguments)],
        input=text,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"TWINTREE_HOME": str(home)},
        check=True,
    )
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4]), done.stdout


def compare(title, homes, text, rounds):
    times = [
        [run(home, "translate", "-g", "en-ja", "--lines", text=text)[0] for home in homes]
        for _ in range(rounds)
    ]
    without, with_it = map(statistics.median, zip(*times, strict=True))
    print(f"{title}: {without:.2f} s, with EDICT {with_it:.2f} s, ratio {with_it / without:.2f}")


def search(home):
    os.environ.update(TWINTREE_HOME=str(home), QT_QPA_PLATFORM="offscreen")
    from PySide6.QtWidgets import QApplication

    from twintree_workbench.shell.main_window import MainWindow

    application = QApplication([])
    window = MainWindow("en-ja", None)
    window.show()

    def settle():
        application.processEvents()
        while window.session.worker.jobs:
            application.processEvents()
            time.sleep(0.01)

    settle()
    window.show_page("Lexicon")
    settle()
    table = window.pages.page("Lexicon").table
    times = []
    for text in ("e", "por", "porcupine", "犬", "edict noun", ""):
        start = time.process_time()
        table.search.setText(text)
        application.processEvents()
        times.append(time.process_time() - start)
    print(f"search among {len(table.model.rows):,} entries: at most {max(times) * 1000:.0f} ms")
    window.close()


def scores(homes):
    run(homes[1], "lexicon", "import", "-g", "en-fr", FREEDICT)
    for name in ("everyday.en-ja", "everyday.en-fr", "news.en-fr", "software.en-fr"):
        for title, home in zip(("without", "with"), homes, strict=True):
            scored = run(home, "score", "-g", name[-5:], CORPORA / f"{name}.check.tsv")[1]
            print(f"{name} {title} the dictionary:", *scored.split())


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TWINTREE_CACHE"] = str(Path(folder) / "cache")
        homes = [Path(folder) / "without", Path(folder) / "with"]
        run(homes[0], "translate", "-g", "en-ja", text="Compile the tables.")
        seconds, report = run(homes[1], "lexicon", "import", "-g", "en-ja", EDICT)
        print(f"import: {seconds:.1f} s. {report.strip()}")
        compare("start-up", homes, "He runs.", rounds=9)
        pairs = (CORPORA / "everyday.en-ja.dev.tsv").read_text("utf-8").splitlines()[::5]
        text = "\n".join(pair.split("\t")[0] for pair in pairs)
        compare(f"{len(pairs)} sentences", homes, text, rounds=3)
        search(homes[1])
        if "--scores" in sys.argv:
            scores(homes)


if __name__ == "__main__":
    main()
