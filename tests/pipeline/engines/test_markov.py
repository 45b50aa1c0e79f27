import numpy as np
import pytest
from scipy.linalg import null_space

from pipeline.engines import markov


def test_two_states_give_the_textbook_figures():
    assert markov.stationary([[0, 0.01], [0.49, 0]]) == pytest.approx([0.98, 0.02])


def test_random_chains_match_the_null_space_singly_and_in_a_stack():
    chains = np.random.default_rng(1).random((20, 6, 6))
    for rates, stacked in zip(chains, markov.stationary_of_each(chains), strict=True):
        vector = null_space((rates - np.diag(rates.sum(axis=1))).T)[:, 0]
        assert markov.stationary(rates) == pytest.approx(vector / vector.sum())
        assert stacked == pytest.approx(vector / vector.sum())


def test_a_tiny_probability_keeps_its_digits():
    rates = np.diag([1e-10] * 3, 1) + np.diag([1.0] * 3, -1)
    assert markov.stationary(rates)[3] == pytest.approx(1e-30, rel=1e-9, abs=0)


def test_a_state_left_for_good_has_no_probability():
    assert list(markov.stationary([[0, 1], [0, 0]])) == [0, 1]


@pytest.mark.parametrize("rates", [np.zeros((2, 2)), [[0, -1], [1, 0]], [[0, np.nan], [1, 0]], [[0, 1]]])
def test_a_chain_without_one_long_run_is_refused(rates):
    with pytest.raises(ValueError):
        markov.stationary(rates)
