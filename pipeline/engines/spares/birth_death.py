"""The Markov model: a chain over k units away, with failures at L min(N, N + n - k) and returns at k / t.

The chain has N + n + 1 states, too many for a general solver when the fleet is large, so it is solved from its shape.
"""

from dataclasses import dataclass
from functools import cache
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.linalg import lapack

from pipeline.engines.arrays import FloatArray, IntArray
from pipeline.engines.spares.counts import log_binomial, log_poisson
from pipeline.engines.spares.demand import Service

TIME_STEPS = 8  # within 1e-7 of twelve times as many
MOST_SOLVED_LEVELS = 160
INTERPOLATION_LEVELS = 40
SETTLED_LEAD_TIMES = 30
REACH_SIGMAS = 7.0


@dataclass(frozen=True)
class Chain:
    units: float
    failures_per_year: float
    lead_time_years: float

    @property
    def demand(self) -> float:
        return self.units * self.failures_per_year * self.lead_time_years

    def __call__(self, spares: IntArray) -> Service:
        """The long run. Up to k = n, P(k) follows Poisson(N L t); from there on, Binomial(N + n, L t / (1 + L t)).

        Each part is summed relative to P(n), the state that they share.
        """
        n = np.asarray(spares, dtype=float)
        if not self.demand:
            return Service(np.zeros_like(n), np.zeros_like(n), np.zeros_like(n))
        load = self.failures_per_year * self.lead_time_years
        chance = load / (1 + load)
        covered = special.gammaincc(n + 1, self.demand)
        short = special.betainc(n + 1, self.units, chance)
        log_shared = log_binomial(n, self.units + n, chance)
        with np.errstate(divide="ignore", invalid="ignore"):
            # Where the Poisson sum underflows, its terms fall off geometrically.
            log_covered = np.where(
                covered > 1e-290, np.log(covered) - log_poisson(n, self.demand), -np.log1p(-n / self.demand)
            )
            log_short = np.log(short) - log_shared
        log_total = np.logaddexp(log_covered, log_short)
        risk, at_n = np.exp(log_short - log_total), np.exp(-log_total)
        shortage = ((self.units + n) * chance - n) * risk + self.units * chance * at_n
        return Service(risk, at_n * self.units * self.failures_per_year, np.maximum(shortage, 0))

    def reliability_at(self, years: float, spares: IntArray) -> FloatArray:
        """P(k <= n) after `years`, from a full stock. `spares` is in rising order."""
        # Were failures never to slow down, k would be Poisson with this mean: a lower bound, and exact until k nears n.
        mean = -self.demand * np.expm1(-years / self.lead_time_years)
        reliability = special.gammaincc(spares + 1.0, mean)
        at_risk = np.flatnonzero(reliability < 1 - 1e-11)
        if not at_risk.size:
            return reliability
        levels = spares[at_risk]
        if levels.size * np.sqrt(levels[-1]) <= MOST_SOLVED_LEVELS * np.sqrt(MOST_SOLVED_LEVELS):
            reliability[at_risk] = self._solve(years, levels)
        else:
            from scipy.interpolate import CubicSpline

            # The gap from the bound is small and smooth in n.
            picked = np.unique(np.append(np.linspace(1, levels.size - 1, INTERPOLATION_LEVELS).round(), 0)).astype(int)
            picked = picked[picked < levels.size]
            gap = self._solve(years, levels[picked]) - reliability[at_risk][picked]
            reliability[at_risk] += CubicSpline(levels[picked], gap)(levels) if picked.size > 1 else gap
        return np.clip(reliability, 0, 1)

    def _solve(self, years: float, spares: IntArray) -> FloatArray:
        """Integrate dP/dt = P A over the states near each n, all levels stacked in one tridiagonal system."""
        n = spares.astype(float)
        reach = REACH_SIGMAS * np.sqrt(n) + 12
        start_mean = np.clip(n - reach, 0, self.demand * (1 - 1e-12))
        elapsed = -self.lead_time_years * np.log1p(-start_mean / self.demand)
        step = np.clip(years - elapsed, 0, SETTLED_LEAD_TIMES * self.lead_time_years) / TIME_STEPS

        first = np.floor(np.maximum(start_mean - reach, 0))
        likely = self.demand + REACH_SIGMAS * np.sqrt(self.demand) + 12  # no more are away even if failures never slow
        last = np.minimum(n + np.minimum(reach + 20, self.units), np.maximum(likely, n)) + 2
        sizes = (last - first).astype(np.int64) + 1
        starts, level = np.cumsum(sizes) - sizes, np.repeat(np.arange(n.size), sizes)
        n, away = n[level], first[level] + np.arange(level.size) - starts[level]
        up = step[level] * self.failures_per_year * np.clip(self.units + n - away, 0, self.units)
        down = step[level] * away / self.lead_time_years
        up[starts + sizes - 1] = down[starts] = 0

        terms = [
            (weight, lapack.zgttrf(up[:-1] + 0j, -up - down - pole, down[1:] + 0j)[:5])
            for pole, weight in zip(*_exponential_fractions(), strict=True)
        ]
        probability = np.exp(log_poisson(away, start_mean[level]))
        for _ in range(TIME_STEPS):
            known = probability.astype(complex)
            probability = 2 * np.sum([weight * lapack.zgttrs(*factors, known)[0] for weight, factors in terms], 0).real
        return np.add.reduceat(probability * (away <= n), starts)


@cache
def _exponential_fractions() -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """Poles and weights of the (5, 6) Padé approximant of exp, one of each conjugate pair. It damps stiff modes."""
    top = np.polynomial.Polynomial([comb(5, j) / comb(11, j) / factorial(j) for j in range(6)])
    bottom = np.polynomial.Polynomial([(-1) ** j * comb(6, j) / comb(11, j) / factorial(j) for j in range(7)])
    poles = bottom.roots().astype(np.complex128)
    poles = poles[poles.imag > 0]
    return poles, top(poles) / bottom.deriv()(poles)
