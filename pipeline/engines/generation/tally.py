"""Running sums of a simulation, from which come its means and standard errors."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.engines.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums and sums of squares of the risk over `trials` independent trials, of which `hits` lost load.

    `work` counts random draws and steps examined. `spans` keeps the whole-span risk of each chronological trial.
    """

    trials: int
    hits: int
    work: int
    total: FloatArray
    squares: FloatArray
    spans: FloatArray = field(default_factory=lambda: np.zeros((0, 4)))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.trials + other.trials,
            self.hits + other.hits,
            self.work + other.work,
            self.total + other.total,
            self.squares + other.squares,
            np.concatenate([self.spans, other.spans]),
        )

    @property
    def mean(self) -> FloatArray:
        return self.total / self.trials

    @property
    def standard_error(self) -> FloatArray:
        return np.sqrt(np.maximum(self.squares / self.trials - self.mean**2, 0) / max(self.trials - 1, 1))
