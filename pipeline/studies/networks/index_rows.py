"""The indices of load points and of whole networks, with notes on what they leave out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipeline.engines.arrays import BoolArray, FloatArray
from pipeline.engines.network.availability import Method
from pipeline.engines.network.outages import Cause
from pipeline.engines.network.solution import Indices
from pipeline.scenarios.changes import BASE
from pipeline.studies.networks.case import NetworkCase
from pipeline.studies.networks.default_figures import NONE
from pipeline.studies.networks.intervals import interval, why_outside
from pipeline.studies.networks.totals import Reevaluation, Totals
from schemas.messages import join_messages, say
from schemas.units import HOURS_PER_YEAR

# The sums over cut sets assume that outages are rare. Past this share, and an hour, their excess is pointed out.
_NOTABLE = 0.01


def load_point_indices(case: NetworkCase, indices: Indices) -> dict[str, Any]:
    loads = indices.solution.network.load_points
    rate, hours, down = (
        indices.interruptions_per_year[:, 0],
        indices.unavailability_h[:, 0],
        indices.unavailability[:, 0],
    )
    ens_mwh, lost = hours * loads.average_mw, indices.stops.stopped[:, 0] * loads.required_output
    recorded = case.of_loads("recorded_output") * (1 if case.scenario == BASE else np.nan)
    concerned, texts = zip(*_load_point_notes(indices), strict=True)
    patterns, pattern = np.unique((1 << np.arange(len(texts))) @ np.array(concerned), return_inverse=True)
    notes = [join_messages(text for bit, text in enumerate(texts) if bits >> bit & 1) or None for bits in patterns]
    return {
        "load_point": loads.load_point,
        "node": loads.node,
        "position": indices.solution.connectivity.position,
        "customers": loads.customers,
        "interruptions_per_year": np.where((rate == 0) & _unrated(indices), np.nan, rate),
        "unavailability_h": hours,
        "duration_h": ratio(_rated_hours(indices), rate),
        "availability": 1 - down,
        "ens_mwh": ens_mwh,
        "lolc": ens_mwh * case.interruption_cost_per_mwh,
        "expected_output": loads.required_output - lost,
        "recorded_output": recorded,
        "output_deviation": (loads.required_output - lost) / recorded - 1,
        "lost_output": lost,
        "lost_output_value": lost * loads.value_per_unit,
        "note": np.array(notes, object)[pattern],
    }


def system_indices(
    reevaluation: Reevaluation, indices: Indices, loads: dict[str, Any], point: Totals, draws: Totals | None
) -> dict[str, Any]:
    case = reevaluation.case
    shares, customers = case.customer_shares, total(loads["customers"])
    saifi = total(shares * loads["interruptions_per_year"])
    saidi, ens_mwh = float(point.saidi[0]), float(point.ens_mwh[0])
    asui = np.minimum(saidi / HOURS_PER_YEAR, 1)
    connected = case.of_loads("connected_kva")
    connected = case.of_loads("average_mw") if np.isnan(connected).all() else connected
    row = {
        "asifi": ratio(total(connected * loads["interruptions_per_year"]), total(connected)),
        "asidi": ratio(total(connected * loads["unavailability_h"]), total(connected)),
        "customers": customers,
        "saifi": saifi,
        "saidi": saidi,
        "caidi": ratio(shares @ _rated_hours(indices), saifi),
        "caifi": ratio(saifi, shares @ (loads["interruptions_per_year"] > 0)),
        "asai": 1 - asui,
        "asui": asui,
        "ens_mwh": ens_mwh,
        "aens_mwh": ratio(ens_mwh, customers),
    } | {name: total(loads[name]) for name in ("lolc", "expected_output", "lost_output", "lost_output_value")}
    outside = None
    for name in ("saifi", "saidi", "lost_output") if draws else ():
        if not np.isnan(row[name]):
            bounds = row[f"{name}_lower"], row[f"{name}_upper"] = interval(case, getattr(draws, name))
            outside = outside or why_outside(case, row[name], bounds)
    notes = [note for concerned, note in _load_point_notes(indices) if concerned.any()] + list(
        _network_notes(reevaluation)
    )
    notes += filter(None, [outside])
    return {name: [float(value)] for name, value in row.items()} | {"note": [join_messages(notes) or None]}


def ratio(above: Any, below: Any) -> FloatArray:
    return above / np.where(below > 0, below, np.nan)


def total(values: FloatArray) -> float:
    """The sum of the values that are known, or NaN if none is."""
    return np.nan if np.isnan(values).all() else float(np.nansum(values))


def _unrated(indices: Indices) -> BoolArray:
    return indices.solution.at_load_points(np.isnan(indices.cut_rate[:, 0]) * 1.0) > 0


def _rated_hours(indices: Indices) -> FloatArray:
    return indices.solution.at_load_points(np.where(np.isnan(indices.cut_rate), 0, indices.cut_hours)[:, 0])


def _often_shed(indices: Indices) -> BoolArray:
    """Which load points are shed for outages too frequent for a sum over cut sets to be accurate."""
    solution = indices.solution
    often = np.append(solution.outages.time_down(indices.figures)[:, 0] > _NOTABLE, False)  # NONE is the last
    shed = (solution.cut_sets.cause == Cause.LIMIT) & often[solution.cut_sets.members].any(axis=1)
    return solution.at_load_points(shed * 1.0) > 0


def _load_point_notes(indices: Indices) -> Iterator[tuple[BoolArray, str]]:
    """Each note on the load points' indices, with the load points that it concerns."""
    solution = indices.solution
    loads, everyone = solution.network.load_points, np.ones(len(solution.network.load_points), bool)
    yield _unrated(indices), say("Frequency and mean duration leave out outages of which only the hours are known.")
    exact_h = indices.unavailability[:, 0] * HOURS_PER_YEAR
    often_shed = _often_shed(indices)
    yield often_shed, say("Load is shed for parts that are often down, so even the availability is only approximate.")
    yield (
        ~often_shed & (np.abs(indices.unavailability_h[:, 0] - exact_h) > np.maximum(_NOTABLE * exact_h, 1)),
        say("Parts are often down, so the hours summed over cut sets are only approximate. Go by the availability."),
    )
    yield (
        (indices.unavailability_h[:, 0] == 0) & (exact_h > 0),
        say(
            "It takes more outages at once than the order studied to cut off supply, so only the availability shows it."
        ),
    )
    if solution.structure.method is Method.CUT_SETS:
        yield everyone, say("The mesh is too large for an exact availability, so it comes from the cut sets.")
    if solution.structure.method is Method.UNKNOWN:
        yield (
            everyone,
            say(
                "The mesh is too large for an exact availability, and its parts are down too often "
                "for the cut sets to give one."
            ),
        )
    yield (
        (loads.output_per_h > 0) & np.isnan(loads.operating_h),
        say("With no operating_h, production is taken to run all year."),
    )


def _network_notes(reevaluation: Reevaluation) -> Iterator[str]:
    """Notes on what the network's totals leave out."""
    case: NetworkCase = reevaluation.case
    parts = case.components
    if perfect := int(((parts["rate_origin"] == NONE) & ~parts["out_of_service"]).sum()):
        yield say("Components with no rate, taken as never failing: {count}.", count=perfect)
    for column in ("customers", "average_mw", "connected_kva"):
        blank = int(np.isnan(case.of_loads(column)).sum())
        if blank and (column != "connected_kva" or blank < len(case.load_points)):
            yield say(
                "{count} load {count:point has|points have} no {column}, and {count:is|are} left out of the totals "
                "that need it.",
                column=column,
                count=blank,
            )
    if not reevaluation.uncertain:
        yield say("Typed figures are taken as exact, so there are no intervals.")
    elif not reevaluation.affordable:
        yield say("The network is too large for intervals. Lower draws under [networks].")
