"""Units that stand in reserve, against a simulation of the calls on them. The logs are synthetic."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pipeline.engines.generation.calls import Calls

START, YEARS = pd.Timestamp("2015-01-01"), 6
# Hours between calls, a draw of a call's hours, the chance of a failed start, MTTF, and a draw of a repair time.
DUTIES = {
    "daily": (24, lambda rng: 4, 0.04, 300, lambda rng: rng.exponential(8)),
    "daily, sure to start": (24, lambda rng: 4, 0, 40, lambda rng: rng.exponential(8)),
    "weekly": (168, lambda rng: 40, 0.1, 150, lambda rng: rng.lognormal(2.5, 0.8)),
    "mostly tests": (48, lambda rng: 24 if rng.random() < 0.1 else 0.5, 0.01, 40, lambda rng: rng.exponential(6)),
}


def operate(duty, seed):
    """A unit's rows as (event type, start, end), and the share of the called hours in which it was out."""
    every_h, call_h, start_failure, mttf_h, repair_h = DUTIES[duty]
    rng, rows, back, running_h, called_h = np.random.default_rng(seed), [], 0.0, 0.0, 0.0
    calls = np.arange(12, YEARS * 8760 - every_h, every_h)
    for call in calls:
        if back < call:
            rows.append(("reserve", back, call))
        time, end = max(call, back), call + call_h(rng)
        called_h += end - call
        while time < end:
            starts = rng.random() > start_failure
            stop = min(time + rng.exponential(mttf_h), end) if starts else time
            rows += [("running", time, stop)] * starts
            running_h += stop - time
            time = back = stop + (repair_h(rng) if stop < end else 0)
            rows += [("failure" if starts else "start_failure", stop, back)] * bool(stop < end)
    return rows, 1 - running_h / called_h


@pytest.fixture(scope="module")
def plants(new_site):
    """Each duty is logged with its time in reserve, with its time running, and with neither.

    An untyped log has the time in reserve, and does not tell failed starts from other failures.
    """
    site, log, units = new_site(), [], []
    site.truth = {}
    for duty in DUTIES:
        rows, site.truth[duty] = operate(duty, seed=1)
        untyped = [(kind.removeprefix("start_"), *times) for kind, *times in rows]
        for way, kept in {"reserve": "reserve", "running": "running", "neither": None, "untyped": "reserve"}.items():
            name = f"{duty} {way}"
            log += [
                (name, *row) for row in (untyped if way == "untyped" else rows) if "failure" in row[0] or row[0] == kept
            ]
            units.append({"system": name, "asset_id": name, "capacity_mw": 10})
    events = pd.DataFrame(log, columns=["asset_id", "event_type", "start", "end"])
    for column in ("start", "end"):
        events[column] = (START + pd.to_timedelta(events[column], unit="h")).dt.round("s")
    site.settings("[period]\nstart = 2015-01-01\nend = 2020-12-29\n[adequacy]\nsimulations = []")
    site.put("events.csv", events.to_csv(index=False))
    site.put("generators.csv", units)
    site.put("demand.csv", [{"system": unit["system"], "load_mw": 5} for unit in units])
    site.run(steps=["adequacy"])
    return site


@pytest.mark.parametrize("logged", ["reserve", "running", "untyped"])
@pytest.mark.parametrize("duty", DUTIES)
def test_a_unit_is_out_in_adequacy_as_often_as_it_was_when_called(plants, duty, logged):
    assert plants.value(f"SELECT lolp FROM adequacy WHERE system = '{duty} {logged}'") == approx(
        plants.truth[duty], 0.1
    )


@pytest.mark.parametrize("run_before_failure", [0, 0.4, 1])
def test_calls_of_exponential_length_give_the_demand_factor_of_ieee_762(run_before_failure):
    lengths = tuple(-np.log((np.arange(5000) + 0.5) / 5000))
    mttr_h = np.array([0.5, 8, 2000])
    expected = (1 / mttr_h + 1 / 20) / (1 / mttr_h + 1 / 20 + 1 / 4)
    assert Calls(lengths, lengths, run_before_failure).share_wanted(4, 20, mttr_h) == approx(expected, 1e-3)


@pytest.mark.parametrize("duty", ["daily", "weekly"])
def test_the_risk_is_withheld_where_the_log_does_not_show_when_the_unit_ran(plants, duty):
    [(lolp, note)] = plants.rows(f"SELECT lolp, note FROM adequacy WHERE system = '{duty} neither'")
    assert lolp is None and "out when called is not known" in note
