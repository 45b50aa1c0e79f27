"""State sampling: each sample is a moment of the span and a state for every unit."""

import numpy as np

from pipeline.engines.generation.system import System
from pipeline.engines.generation.tally import Tally
from pipeline.engines.generation.units import WATTS_PER_MW, watts

_BATCH_WORK = 500_000
# Looking at one unit costs about as much as this many samples, whatever the batch's size.
_UNIT_OVERHEAD = 500


def work_each(system: System) -> float:
    """Draws that one sample needs: its moment, and each unit that is not at full capacity."""
    return 1 + sum(1 - float(unit.probability[0]) for unit in system.units)


def batch_size(system: System) -> int:
    return max(int(_BATCH_WORK / work_each(system)), 10_000)


def simulate(system: System, samples: int, rng: np.random.Generator) -> Tally:
    """A short sample counts for the whole span. Towards LOLF it scores the sum over units of crossing flow /
    probability, whose mean over short samples is the frequency of failing into a shortfall, and 1 / hours of its
    step if the same states were not short in the step before.
    """
    span_h, reserve, flows = system.hours.sum(), system.reserve_w, system.has_frequencies
    # The units' states are drawn independently of the moments, so the moments may as well come sorted.
    step = np.repeat(np.arange(len(reserve)), rng.multinomial(samples, system.hours / span_h))
    peak = system.peaks[rng.integers(len(system.peaks), size=samples)] if len(system.peaks) else step
    moments = (step, np.maximum(step - 1, 0), peak)
    maintained = np.count_nonzero(~system.present, axis=0)
    outage, score = np.zeros(samples, dtype=np.int64), np.zeros(samples)
    excused = np.zeros((len(moments), samples), dtype=np.int64)
    score_when_up = np.zeros(len(system.units))
    work = samples + _UNIT_OVERHEAD * len(system.units)
    for index, unit in enumerate(system.units):
        counts = rng.multinomial(samples, unit.probability / unit.probability.sum())[1:]
        hit = rng.choice(samples, counts.sum(), replace=False)
        lost = np.repeat(watts(unit.lost_mw[1:]), counts)
        outage[hit] += lost
        work += len(hit)
        here = np.ones(len(hit), dtype=bool)
        if maintained[index]:
            away = ~system.present[:, index]
            here = ~away[system.pattern[step[hit]]]
            for row, moment in zip(excused, moments, strict=True):
                row[hit] += lost * away[system.pattern[moment[hit]]]
            work += len(hit)
        if flows:
            scores = unit.crossing_flow() / np.where(unit.probability > 0, unit.probability, 1)
            score_when_up[index] = scores[0]
            score[hit] += np.repeat(scores[1:] - scores[0], counts) * here

    short = np.flatnonzero(outage - excused[0] > reserve[step])
    at = step[short]
    is_new = outage[short] - excused[1, short] <= reserve[moments[1][short]]
    frequency = score[short] + (system.present * score_when_up).sum(axis=1)[system.pattern[at]]
    short_peaks = peak[outage - excused[2] > reserve[peak]]
    columns = [
        (at, np.full(len(at), span_h)),
        (short_peaks, np.full(len(short_peaks), float(len(system.peaks)))),
        (at, span_h * (frequency + is_new / system.hours[at])),
        (at, span_h * (outage[short] - excused[0, short] - reserve[at]) / WATTS_PER_MW),
    ]
    sums = np.array(
        [
            [np.bincount(system.month[steps], values**power, system.months) for steps, values in columns]
            for power in (1, 2)
        ]
    ).transpose(0, 2, 1)
    total, squares = np.concatenate([sums.sum(axis=1, keepdims=True), sums], axis=1)
    return Tally(samples, len(short_peaks if system.kind == "daily" else short), work, total, squares)
