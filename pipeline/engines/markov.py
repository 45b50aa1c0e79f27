"""Continuous-time Markov chains: long-run probabilities, frequencies, durations and transients.

A chain is a square array of rates: `rates[i, j]` is the rate of going from state i to state j, and the diagonal is
ignored. Frequencies come back per unit of the rates' time, and durations in that unit.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]

_NEGLIGIBLE = 1e-16


@dataclass(frozen=True)
class SteadyState:
    """For each state: the share of time in it, how often it is entered, and the mean stay (inf if never left)."""

    probability: FloatArray
    frequency: FloatArray
    duration: FloatArray


def solve(rates: ArrayLike) -> SteadyState:
    """Probability p, frequency p x (rate of leaving) and duration 1 / (rate of leaving) of every state."""
    chain = _checked(rates)
    probability = stationary(chain)
    leaving = chain.sum(axis=1)
    duration = np.divide(1, leaving, out=np.full(len(chain), np.inf), where=leaving > 0)
    return SteadyState(probability, probability * leaving, duration)


def stationary(rates: ArrayLike) -> FloatArray:
    """The p that solves p Q = 0 and sums to 1. States that the chain leaves for good get 0.

    Raises ValueError if the long run depends on where the chain starts.
    """
    chain = _checked(rates)
    kept = _recurrent(chain)
    probability = np.zeros(len(chain))
    probability[kept] = stationary_of_each(chain[np.ix_(kept, kept)])
    return probability


def stationary_of_each(rates: FloatArray) -> FloatArray:
    """Long-run probabilities of a stack of chains, shaped (..., n, n), in which every state can reach state 0.

    The elimination of Grassmann, Taksar and Heyman never subtracts, so a probability of 1e-30 keeps all its digits.
    """
    chain = np.array(rates, dtype=float)
    states = chain.shape[-1]
    for last in range(states - 1, 0, -1):
        chain[..., :last, last] /= chain[..., last, :last].sum(axis=-1, keepdims=True)
        chain[..., :last, :last] += chain[..., :last, last, None] * chain[..., None, last, :last]
    weight = np.zeros(chain.shape[:-1])
    weight[..., 0] = 1
    for state in range(1, states):
        weight[..., state] = (weight[..., :state] * chain[..., :state, state]).sum(axis=-1)
        weight /= weight.sum(axis=-1, keepdims=True)
    return weight


def set_frequency(rates: ArrayLike, probability: FloatArray, inside: ArrayLike) -> float:
    """How often a set of states, given as a mask, is entered: the sum of p[i] rates[i, j] over i outside, j inside."""
    mask = np.asarray(inside, dtype=bool)
    return float(probability[~mask] @ _checked(rates)[np.ix_(~mask, mask)].sum(axis=1))


def transient(rates: ArrayLike, start: ArrayLike, time: float) -> FloatArray:
    """State probabilities after `time`, p(0) exp(Q t), from the probabilities `start`."""
    from scipy.linalg import expm  # slow to import, and most runs never need it

    chain = _checked(rates)
    generator = chain - np.diag(chain.sum(axis=1))
    return np.clip(np.asarray(start, dtype=float) @ expm(generator * time), 0, 1)


def birth_death(births: ArrayLike, deaths: ArrayLike) -> FloatArray:
    """Long-run probabilities of states 0 to n, where births[k] leads from k to k + 1 and deaths[k] > 0 leads back.

    p[k + 1] / p[k] = births[k] / deaths[k], multiplied in logarithms so that a long chain does not overflow.
    """
    with np.errstate(divide="ignore"):
        steps = np.log(np.asarray(births, dtype=float)) - np.log(np.asarray(deaths, dtype=float))
    logs = np.concatenate([[0.0], np.cumsum(steps)])
    weight = np.exp(logs - logs.max())
    return weight / weight.sum()


def birth_death_transient(births: ArrayLike, deaths: ArrayLike, start: int, time: float) -> FloatArray:
    """Probabilities of the states of `birth_death` after `time`, from state `start`.

    By uniformisation: with c the fastest rate of leaving, p(t) = sum over m of Poisson(m; c t) p(0) (I + Q / c)^m.
    The work is about c t passes over the states; a short chain with fast rates goes to `transient` instead.
    """
    up, down = np.asarray(births, dtype=float), np.asarray(deaths, dtype=float)
    now = np.zeros(len(up) + 1)
    now[start] = 1
    leaving = np.append(up, 0) + np.append(0, down)
    fastest = leaving.max()
    mean_jumps = fastest * time
    if mean_jumps == 0:
        return now
    if mean_jumps > max(len(now) ** 2 / 20, 2000):
        return transient(np.diag(up, 1) + np.diag(down, -1), now, time)
    most_jumps = int(mean_jumps + 9 * np.sqrt(mean_jumps) + 20)
    poisson = birth_death(np.full(most_jumps, mean_jumps), np.arange(1, most_jumps + 1))
    stay, up, down = 1 - leaving / fastest, up / fastest, down / fastest
    total = np.zeros_like(now)
    for weight in poisson:
        if weight > _NEGLIGIBLE:
            total += weight * now
        following = now * stay
        following[1:] += now[:-1] * up
        following[:-1] += now[1:] * down
        now = following
    return total


def _checked(rates: ArrayLike) -> FloatArray:
    chain = np.array(rates, dtype=float)
    if chain.ndim != 2 or chain.shape[0] != chain.shape[1] or not chain.size:
        raise ValueError("rates must be a square array")
    np.fill_diagonal(chain, 0)
    if not np.isfinite(chain).all() or (chain < 0).any():
        raise ValueError("rates must be finite and not negative")
    return chain


def _recurrent(chain: FloatArray) -> NDArray[np.bool_]:
    """The states that every state can reach, which are those that the chain ends up among."""
    reach = (chain > 0) | np.eye(len(chain), dtype=bool)
    for _ in range(len(chain).bit_length()):
        reach = reach.astype(float) @ reach > 0
    common = np.asarray(reach.all(axis=0))
    if not common.any():
        raise ValueError("the chain falls into separate parts, so it has no single long run")
    return common
