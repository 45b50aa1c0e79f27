import numpy as np
import pytest
from scipy.stats import false_discovery_control

from pipeline.engines.statistics.significance import q_values


@pytest.mark.parametrize("tests", [1, 2, 7, 500])
def test_q_values_are_scipys_with_ties_and_with_gaps_left_alone(tests):
    random = np.random.default_rng(tests)
    p = np.round(random.random(tests) ** 3, 2)
    gaps = random.integers(0, tests + 1, 3)
    expected = np.insert(false_discovery_control(p), gaps, np.nan)
    np.testing.assert_allclose(q_values(np.insert(p, gaps, np.nan)), expected, rtol=1e-12)


def test_no_tests_give_no_q_values():
    assert q_values([]).size == 0
    assert np.isnan(q_values([np.nan])).all()
