"""Faults of random size and time go into one gauge of six, in synthetic records at 10 and 25 Hz
of calm, operation, storms with a breaking wave, and emergency stops. A fault counts as named if
that gauge alone is left out, under the fault's own rule. Damage is that of the governing heading
on curve D in air, summed over the trials, against the same records without the fault.

Clean records are also judged rounded to whole and to quarter microstrain, and with three gauges or
one, where no spare gauge can vouch for a real event.
"""

from collections.abc import Iterator
from itertools import cycle, islice, product

import numpy as np

from benchmarks.harness import Figure
from benchmarks.strain_samples import (
    GAUGES,
    MPA_PER_MICROSTRAIN,
    SECTION,
    WEATHERS,
    analysed,
    ring_record_mpa,
    with_fault,
)
from mudline.fatigue import heading_of, miner_damage
from mudline.strain.record import Analysis

TITLE = "Gauge faults"
FAULTS = ("frozen", "clipped", "spike", "dropout", "zero_jump", "noise", "ring_disagreement")
TRIALS = 200
CLEAN_RECORDS = 1200


def heading_damage(analysis: Analysis) -> np.ndarray:
    """Damage at each fixed heading."""
    headings = [i for i, name in enumerate(analysis.counted) if heading_of(name) is not None]
    return np.array([miner_damage(*analysis.counts.of(i), SECTION.curve()) for i in headings])


def _records(rng: np.random.Generator, number: int) -> Iterator[tuple[str, np.ndarray]]:
    for weather, rate_hz in islice(cycle(product(WEATHERS, (10, 25))), number):
        yield weather, ring_record_mpa(rng, rate_hz, weather)


def _fault_figures(fault: str, rng: np.random.Generator) -> list[Figure]:
    named, nulls, clean, faulty, worst = 0, 0, [], [], 0.0
    for weather, stress in _records(rng, TRIALS):
        gauge = int(rng.integers(6))
        analysis = analysed(with_fault(stress, gauge, fault, rng))
        named += [(f.channel, f.rule) for f in analysis.findings] == [(list(GAUGES)[gauge], fault)]
        if not analysis.row["usable"]:
            nulls += 1
            continue
        clean.append(heading_damage(analysed(stress)))
        faulty.append(heading_damage(analysis))
        if weather != "calm":
            governing = clean[-1].argmax()
            worst = max(worst, abs(faulty[-1][governing] / clean[-1][governing] - 1))
    change = abs(np.sum(faulty, axis=0).max() / np.sum(clean, axis=0).max() - 1)
    note = f"{100 * worst:.2f} % in the worst single record, calm ones aside"
    return [
        Figure(
            f"{fault}: named",
            100 * named / TRIALS,
            "%",
            at_least=95,
            note=f"{nulls} records are null",
        ),
        Figure(f"{fault}: change of damage", 100 * change, "%", at_most=1, note=note),
    ]


def _false_alarms(rng: np.random.Generator) -> list[Figure]:
    layouts = {"six gauges": [0, 1, 2, 3, 4, 5], "three gauges": [0, 2, 4], "one gauge": [0]}
    flagged = dict.fromkeys(product(layouts, (0, 0.25, 1)), 0)
    for _, stress in _records(rng, CLEAN_RECORDS):
        for layout, rounding in flagged:
            rows = layouts[layout]
            gauges = dict(list(GAUGES.items())[row] for row in rows)
            section = SECTION.model_copy(update={"gauges": gauges})
            step = rounding * MPA_PER_MICROSTRAIN
            analysis = analysed((np.round(stress / step) * step if step else stress)[rows], section)
            flagged[layout, rounding] += bool(analysis.findings)
    return [
        Figure(
            f"Clean records flagged: {layout}, "
            + (f"steps of {step} µε" if step else "not rounded"),
            100 * number / CLEAN_RECORDS,
            "%",
            at_most=0.5,
        )
        for (layout, step), number in flagged.items()
    ]


def measure() -> list[Figure]:
    """Detection and damage for each fault, then false alarms."""
    rng = np.random.default_rng(3)
    return [*(f for fault in FAULTS for f in _fault_figures(fault, rng)), *_false_alarms(rng)]
