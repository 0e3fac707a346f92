"""Files of rule weights: a weight, a tab and a rule's key on each line. 1 is neutral, 0 is off."""

import math
from collections.abc import Mapping


def read_weights(text: str) -> dict[str, float]:
    return dict(filter(None, map(_row, text.split("\n"))))


def with_weights(text: str, weights: Mapping[str, float]) -> str:
    """The file with these weights set, and all its other lines as they were."""
    waiting = dict(weights)
    lines = []
    for line in text.splitlines():
        row = _row(line)
        if row is None or row[0] not in weights:
            lines.append(line)
        elif (weight := waiting.pop(row[0], 1)) != 1:
            lines.append(f"{weight:.6g}\t{row[0]}")
    lines += [f"{weight:.6g}\t{key}" for key, weight in waiting.items() if weight != 1]
    return "".join(line + "\n" for line in lines)


def cost_of(weight: float) -> float:
    return -math.log(weight) if weight > 0 else math.inf


def _row(line: str) -> tuple[str, float] | None:
    number, _, key = line.partition("\t")
    try:
        weight = float(number)
    except ValueError:
        return None
    return (key, weight) if key and 0 <= weight < math.inf else None
