"""The long run of a continuous-time Markov chain, for every model that has no closed form.

A chain is a square array of rates: `rates[i, j]` is the rate of going from state i to state j, and the diagonal is
ignored.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.engines.arrays import FloatArray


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
