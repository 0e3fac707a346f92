from collections import Counter

from tests.debugging.planting import KINDS, plant_all


def test_the_first_explanation_names_the_culprit():
    faults = list(plant_all(seed=4))
    kinds = Counter(fault.kind for fault in faults)
    engines = Counter(fault.engine for fault in faults)
    assert len(faults) >= 100
    assert min(kinds[kind] for kind in KINDS) >= 15, kinds
    assert len(engines) == 5
    assert min(engines.values()) >= 10, engines
    missed = [fault for fault in faults if not fault.named]
    assert len(missed) <= 0.15 * len(faults), "\n".join(map(str, missed))
