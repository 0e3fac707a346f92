"""English–French quality and speed, beside Apertium in the same run.

Usage: python tests/benchmarks/translation.py CORPORA, the folder with the *.en-fr.check.tsv files.
It needs Debian's apertium, apertium-eng-spa and apertium-fr-es, and `twintree` on the PATH.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from sacrebleu.metrics import CHRF

from twintree import open_grammar

APERTIUM = {
    "en-fr": "apertium -u eng-spa | apertium -u es-fr",
    "fr-en": "apertium -u fr-es | apertium -u spa-eng",
}
SENTENCE = {"en-fr": "He leaves the house.", "fr-en": "Il quitte la maison."}
RUNS = 3


def run(command, lines):
    """Seconds, output lines, and the peak megabytes of the largest process."""
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write("".join(line + "\n" for line in lines).encode())
        source.seek(0)
        # A child's peak memory starts at its parent's, so a small process launches the command.
        done = subprocess.run(
            [sys.executable, "-S", "-c", LAUNCHER, command],
            stdin=source,
            stdout=output,
            stderr=subprocess.PIPE,
            check=True,
        )
        seconds, kilobytes = map(float, done.stderr.split()[-2:])
        output.seek(0)
        return seconds, output.read().decode().split("\n")[:-1], kilobytes / 1024


LAUNCHER = """
import os, resource, sys, time
started = time.perf_counter()
status = os.system(sys.argv[1])
seconds = time.perf_counter() - started
print("\\n", seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(bool(status))
"""


def typical(command, lines):
    return sorted(run(command, lines) for _ in range(RUNS))[RUNS // 2]


def chrf(outputs, references):
    plain = [[text.replace("’", "'") for text in texts] for texts in (outputs, references)]
    assert len(outputs) == len(references)
    return CHRF().corpus_score(plain[0], [plain[1]]).score


def sides(path, grammar):
    pairs = [line.split("\t") for line in path.read_text("utf-8").splitlines()]
    english, french = zip(*pairs, strict=True)
    return (english, french) if grammar == "en-fr" else (french, english)


def quality_and_throughput(corpora, grammar):
    for kind in ("everyday", "news"):
        sources, references = sides(corpora / f"{kind}.en-fr.check.tsv", grammar)
        ours, outputs, peak = typical(f"twintree translate -g {grammar} --lines --jobs 2", sources)
        theirs, rivals, _ = typical(APERTIUM[grammar], sources)
        _, objects, _ = run(f"twintree translate -g {grammar} --lines --jobs 2 --json", sources)
        results = [json.loads(line) for line in objects]
        full = sum(result["level"] == "full" for result in results) / len(results)
        cut = sum(bool(result.get("cut_short")) for result in results) / len(results)
        words = sum(len(source.split()) for source in sources)
        print(
            f"  {kind}: chrF2 {chrf(outputs, references):.1f}"
            f" (Apertium {chrf(rivals, references):.1f}),"
            f" full {full:.1%}, cut short {cut:.1%}, {words / ours:.0f} words/s"
            f" ({theirs / ours:.2f} of Apertium's {words / theirs:.0f}), {peak:.0f} MB"
        )


def timed(action, *arguments):
    started = perf_counter()
    result = action(*arguments)
    return perf_counter() - started, result


def latency(corpora, grammar):
    sources, _ = sides(corpora / "news.en-fr.check.tsv", grammar)
    translator = open_grammar(grammar)
    times = sorted(timed(translator.translate, source)[0] * 1000 for source in sources)
    print(
        f"  a news line: median {median(times):.0f} ms,"
        f" 95% within {times[int(len(times) * 0.95)]:.0f} ms"
    )
    adding, _ = timed(translator.patterns.add, "to leave * = de déserter *")
    using, _ = timed(translator.translate, SENTENCE[grammar])
    translator.patterns.remove("to leave * = de déserter *")
    print(f"  a new pattern saved and used: {(adding + using) * 1000:.0f} ms")
    ours = typical(f"twintree translate -g {grammar}", [SENTENCE[grammar]])[0]
    theirs = typical(APERTIUM[grammar], [SENTENCE[grammar]])[0]
    print(
        f"  one sentence from the command line: {ours:.2f} s"
        f" ({ours / theirs:.2f} of Apertium's {theirs:.2f} s)"
    )


def growth(corpora):
    sources, _ = sides(corpora / "news.en-fr.dev.tsv", "en-fr")
    for count in (100, 1000):
        seconds, _, peak = run("twintree translate -g en-fr --lines", sources[:count])
        print(f"  {count} different sentences: {seconds:.1f} s, {peak:.0f} MB")
    gc.collect()  # Or clearing away the earlier translators would be charged to a sentence.
    translator = open_grammar("en-fr")
    unbroken = " ".join([word for word in " ".join(sources).split() if word.isalpha()][:3000])
    places = ("on the hill", "with a view", "of the town", "near the river", "in the north")
    nested = "I see the house " + " ".join(places * 6) + "."
    for name, text in (
        ("3,000 words with no punctuation", unbroken),
        ("30 prepositional phrases", nested),
    ):
        pieces = [
            timed(translator.translate_sentence, one.text) for one in translator.sentences(text)
        ]
        slowest, cut = max(seconds for seconds, _ in pieces), sum(r.cut_short for _, r in pieces)
        print(f"  {name}: {len(pieces)} pieces, the slowest in {slowest:.2f} s, {cut} cut short")


def main(corpora):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TWINTREE_HOME"] = str(Path(folder, "home"))
        for grammar in APERTIUM:
            os.environ["TWINTREE_CACHE"] = str(Path(folder, grammar))
            print(grammar)
            first = run(f"twintree translate -g {grammar}", [SENTENCE[grammar]])[0]
            print(f"  first start, cache empty: {first:.1f} s")
            quality_and_throughput(corpora, grammar)
            latency(corpora, grammar)
        os.environ["TWINTREE_CACHE"] = str(Path(folder, "en-fr"))
        print("growth")
        growth(corpora)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
