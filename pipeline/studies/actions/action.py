"""Something to do, and the arithmetic of what it saves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import fsum

import numpy as np

from pipeline.engines.arrays import FloatArray
from pipeline.scenarios.changes import Improvement, RateChange

Subject = tuple[str, str]  # a study, and one of its networks, generating systems or families

# Two losses that agree this closely differ by rounding alone.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Amount:
    """Money a year, with its values under draws of the uncertain rates where there are any."""

    expected: float
    draws: FloatArray | None = None

    def times(self, factor: float) -> "Amount":
        return Amount(self.expected * factor, None if self.draws is None else self.draws * factor)

    def less(self, other: "Amount") -> "Amount":
        """This amount minus another, with a difference that is only rounding taken as zero."""
        saved = total([self, other.times(-1)])
        return Amount(0.0, saved.draws) if abs(saved.expected) <= _ROUNDING * abs(self.expected) else saved

    @property
    def spread(self) -> FloatArray | None:
        """The draws, or None if they are all alike, since then no uncertainty has been measured."""
        if self.draws is None or np.ptp(self.draws) <= 1e-6 * max(abs(self.expected), 1.0):
            return None
        return self.draws


def total(amounts: Iterable[Amount]) -> Amount:
    """The sum of amounts, draw by draw so that shared random numbers stay paired. A shorter series is repeated."""
    terms = list(amounts)
    count = max((term.draws.size for term in terms if term.draws is not None), default=0)
    draws = np.zeros(count)
    for term in terms:
        draws += term.expected if term.draws is None else np.resize(term.draws, count)
    return Amount(fsum(term.expected for term in terms), draws if count else None)


@dataclass(frozen=True)
class Assumption:
    """Something that an action's figures take as given, and that the records do not show.

    An `undecided` action pays or not according to it, so it gets no chance of paying and no place in the budget.
    """

    rests_on: str
    undecided: bool
    break_even: float | None = None  # the value of the assumed quantity at which the net benefit is zero
    pays_if: str | None = None  # the same as a sentence
    find_out: str | None = None  # what the user can do to settle it


@dataclass(frozen=True)
class Action:
    """Something to do, with its cost and what it saves. `savings` is empty where no study can price it."""

    kind: str
    action: str
    scenario: str | None = None
    family: str | None = None
    quantity: int | None = None
    investment: float | None = None
    cost_per_year: float | None = None
    savings: Mapping[Subject, Amount] = field(default_factory=dict)
    holding_cost_per_year: float | None = None
    benefit_per_month_sooner: float | None = None
    notes: tuple[str | None, ...] = ()
    urgency: float = 0.0  # orders those of a kind that have no net benefit
    assumption: Assumption | None = None
    rate_change: RateChange | None = None  # what a task or a renewal does to its family's failure rate
    component: str | None = None
    long_run_per_year: float | None = None  # a task's saving once its overdue units have been renewed

    @property
    def undecided(self) -> bool:
        return self.assumption is not None and self.assumption.undecided

    @property
    def improvement(self) -> Improvement | None:
        """What to apply to a study to value this action together with others. None for a purchase."""
        if self.kind == "purchase":
            return None
        return self.scenario or self.rate_change or RateChange(self.name, 1.0)

    @property
    def name(self) -> str:
        return self.scenario or self.family or ""

    @property
    def benefit_per_year(self) -> float | None:
        return fsum(saving.expected for saving in self.savings.values()) if self.savings else None

    @property
    def net_per_year(self) -> float | None:
        benefit = self.benefit_per_year
        return None if benefit is None or self.cost_per_year is None else benefit - self.cost_per_year
