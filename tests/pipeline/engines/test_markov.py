import numpy as np
import pytest
from scipy.linalg import null_space

from pipeline.engines import markov


def test_two_states_give_the_textbook_figures():
    states = markov.solve([[0, 0.01], [0.49, 0]])
    assert states.probability == pytest.approx([0.98, 0.02])
    assert states.frequency == pytest.approx([0.0098, 0.0098])
    assert states.duration == pytest.approx([100, 1 / 0.49])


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
    states = markov.solve([[0, 1], [0, 0]])
    assert list(states.probability) == [0, 1]
    assert states.duration[1] == np.inf


@pytest.mark.parametrize("rates", [np.zeros((2, 2)), [[0, -1], [1, 0]], [[0, np.nan], [1, 0]], [[0, 1]]])
def test_a_chain_without_one_long_run_is_refused(rates):
    with pytest.raises(ValueError):
        markov.stationary(rates)


def test_moves_inside_a_set_do_not_count_as_entries():
    ring = np.roll(np.eye(3), 1, axis=1)
    assert markov.set_frequency(ring, markov.stationary(ring), [False, True, True]) == pytest.approx(1 / 3)


def test_transient_follows_the_closed_form():
    assert markov.transient([[0, 2], [3, 0]], [1, 0], 0.3)[1] == pytest.approx(0.4 * (1 - np.exp(-1.5)))


@pytest.mark.parametrize("time", [0, 0.2, 5, 1e4])
def test_birth_death_chains_match_the_general_solver(time):
    births, deaths = np.array([3.0, 3, 2, 1, 0]), np.arange(1.0, 6)
    rates = np.diag(births, 1) + np.diag(deaths, -1)
    assert markov.birth_death(births, deaths) == pytest.approx(markov.stationary(rates))
    expected = markov.transient(rates, np.eye(6)[1], time)
    assert markov.birth_death_transient(births, deaths, 1, time) == pytest.approx(expected)


def test_a_long_birth_death_chain_does_not_overflow():
    probability = markov.birth_death(np.full(20_000, 5000.0), np.arange(1, 20_001))
    assert probability @ np.arange(20_001) == pytest.approx(5000)
