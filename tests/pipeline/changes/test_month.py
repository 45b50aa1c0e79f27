"""The month against the twelve before it."""

import numpy as np
import pytest
from scipy import stats

from pipeline.changes.month import usual_range


def test_the_usual_range_is_that_of_the_negative_binomial_prediction():
    failures, share = (grid.ravel() for grid in np.meshgrid([0.0, 1, 7, 120, 2e6], [0.003, 1 / 12, 1 / 3]))
    expected = stats.nbinom.interval(0.9, failures + 0.5, 1 / (1 + share))
    np.testing.assert_array_equal(usual_range(failures, share, np.full(15, np.nan), 0.9), expected)


@pytest.mark.parametrize("storminess", [0.001, 0.3])
def test_the_usual_range_holds_about_as_often_as_it_says_also_where_failures_cluster(storminess):
    random = np.random.default_rng(1)
    months = random.poisson(40 * random.gamma(1 / storminess, storminess, (4000, 13)))
    year, month = months[:, :12], months[:, 12]
    dispersion = year.var(axis=1, ddof=1) / year.mean(axis=1)
    lower, upper = usual_range(year.sum(axis=1), np.full(4000, 1 / 12), dispersion, 0.9)
    assert 0.86 < np.mean((lower <= month) & (month <= upper)) < 0.94


def test_a_month_is_judged_by_the_twelve_before_it_and_a_log_that_stopped_is_no_good_news(site):
    counts = {"2023-01": 25, **{f"2023-{month:02}": 8 for month in range(2, 13)}, "2024-01": 8, "2024-02": 20}
    site.put("assets.csv", "asset_id,family\nP-1,pump\nF-1,fan\n")
    site.put(
        "log.csv",
        [
            {"asset_id": "P-1", "event_type": "failure", "start": start, "end": f"{start} 00:30"}
            for start in (f"{month}-{day + 1:02}" for month, count in counts.items() for day in range(count))
        ],
    )
    site.run("2024-02", steps=["monthly_rates", "month"])
    rows = site.frame("FROM month_comparison").fillna({"family": "all"}).set_index("family")
    assert rows["verdict"].to_dict() == {"all": "more", "fan": "usual", "pump": "more"}
    pump = rows.loc["pump"]
    assert (pump["months_before"], pump["failures"], pump["forced_outage_h"]) == (12, 20, 10)
    assert pump["expected_failures"] == pytest.approx(96 * (29 * 24 - 10) / (365 * 24 - 48))
    assert pump["availability_before"] == pytest.approx(1 - 48 / (365 * 24))
    site.run("2024-03", steps=["monthly_rates", "month"])
    assert site.value("SELECT verdict FROM month_comparison WHERE family ISNULL") == "silent"
