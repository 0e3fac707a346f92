"""What learning gains and costs.

usage: python tests/benchmarks/learning.py [gain] [news] [scale]

gain: the software corpus. news: 800 dev sentences, a corpus with hardly a near match, scored on the
other 200. scale: imports of 25,000 and 100,000 pairs, made by joining two dev sentences each.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CORPORA = Path(__file__).resolve().parents[3] / "shared" / "corpora"


def twintree(home, command, *arguments):
    """The command's output, its wall and processor seconds, and its largest process in MB."""
    line = [sys.executable, "-m", "twintree_workbench.cli", command, "-g", "en-fr", *arguments]
    started = time.perf_counter()
    environment = os.environ | {"TWINTREE_HOME": str(home)}
    process = subprocess.Popen(line, env=environment, stdout=subprocess.PIPE, encoding="utf-8")
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{line} failed")
    seconds = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    return output, *seconds, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def pairs_in(name):
    return [line.split("\t") for line in (CORPORA / name).read_text("utf-8").splitlines()]


def saved(path, rows):
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
    return path


def learn(home, file):
    _, wall, processor, megabytes = twintree(home, "learn", file)
    print(f"{file.name}: {wall:.0f} s, {processor:.0f} s of processor, {megabytes:.0f} MB")


def compare(work, file):
    homes = work / "empty", work / "home"
    scores = [json.loads(twintree(home, "score", "--json", file)[0])["chrf"] for home in homes]
    print(f"{file.name}: chrF2 {scores[0]:.2f} before, {scores[1]:.2f} after")


def speed(work, pairs):
    sources = saved(work / "sources.txt", [pair[:1] for pair in pairs])
    seconds = [
        twintree(work / home, "translate", "--lines", sources)[2] for home in ("empty", "home")
    ]
    print(f"speed after learning: {seconds[0] / seconds[1]:.0%} of that before")


def gain(work):
    learn(work / "home", CORPORA / "software.en-fr.learn.tsv")
    compare(work, CORPORA / "software.en-fr.check.tsv")
    compare(work, CORPORA / "everyday.en-fr.check.tsv")
    speed(work, pairs_in("software.en-fr.check.tsv"))
    pairs = pairs_in("software.en-fr.learn.tsv")
    sources = saved(work / "sources.txt", [pair[:1] for pair in pairs])
    outputs = twintree(work / "home", "translate", "--lines", sources)[0].splitlines()
    stored = set(map(tuple, pairs))
    right = sum((pair[0], output) in stored for pair, output in zip(pairs, outputs, strict=True))
    print(f"learned sources that give a stored translation: {right} of {len(pairs)}")


def news(work):
    pairs = pairs_in("news.en-fr.dev.tsv")
    learn(work / "home", saved(work / "news.tsv", pairs[:800]))
    compare(work, saved(work / "other-news.tsv", pairs[800:]))
    speed(work, pairs[800:])


def scale(work):
    pairs = pairs_in("everyday.en-fr.dev.tsv") + pairs_in("software.en-fr.learn.tsv")
    chance = random.Random(1)
    for size in (25_000, 100_000):
        joined = (map(" ".join, zip(*chance.sample(pairs, 2), strict=True)) for _ in range(size))
        learn(work / str(size), saved(work / f"{size}.tsv", joined))


if __name__ == "__main__":
    for name in sys.argv[1:] or ["gain", "news", "scale"]:
        with tempfile.TemporaryDirectory() as folder:
            {"gain": gain, "news": news, "scale": scale}[name](Path(folder))
