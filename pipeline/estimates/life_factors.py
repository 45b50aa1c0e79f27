"""The step that finds the factors, such as the maker or the environment, that clearly change a family's lives."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from scipy import special

from pipeline.engines.survival.factors import (
    MIN_FAILURES,
    FactorSearch,
    Values,
    encode_factor,
    select_factors,
    tells_outcome,
)
from pipeline.engines.survival.sample import Lives
from pipeline.estimates.lives import gather_lives
from pipeline.estimates.queries import sql
from pipeline.run import Run


def run(run: Run) -> None:
    units = gather_lives(run)
    units = units[units.groupby("family")["failed"].transform("sum") >= MIN_FAILURES]
    if units.empty:
        return
    given = run.warehouse.frame(sql("life_factors"), families=list(units["family"].unique()))
    if given.empty:
        return
    families = units.groupby("family").indices
    searches = list(_searches(units, given, families.values()))
    selected = select_factors(searches, run.settings.estimates.false_discovery_rate)
    effects, laws = [], []
    for (family, rows), search, chosen in zip(families.items(), searches, selected, strict=True):
        if chosen:
            effects += [effect.assign(family=family) for effect in _effects(search, chosen, run.settings.confidence)]
            laws.append(_unit_laws(units.iloc[rows], search, chosen))
    if laws:
        run.warehouse.write("life_factors", pd.concat(effects))
        run.warehouse.write("unit_life_laws", pd.concat(laws))


def _searches(units: pd.DataFrame, given: pd.DataFrame, families: Iterable[np.ndarray]) -> Iterator[FactorSearch]:
    """A search for each family, which is given as the positions of its lives among `units`."""
    # Records are matched by number, since matching texts is slow.
    numbers, records = pd.factorize(units["record"])
    given = given.set_axis(records.get_indexer(given["record"]))
    values = {
        name: Values.of(column[~column.index.duplicated()].reindex(numbers))
        for name, column in given.groupby("factor")["value"]
    }
    age, entry = units["age_years"].to_numpy(float), units["entry_age_years"].to_numpy(float)
    failed, typed = units["failed"].to_numpy(bool) & (age > 0), (units["basis"] == "lifetimes").to_numpy()
    in_service = units["in_service"].groupby(numbers).transform("any").to_numpy(bool)
    for rows in families:
        lives = Lives(np.zeros(len(rows), np.int64), age[rows], failed[rows], entry[rows])
        factors = filter(None, (encode_factor(name, column.take(rows), lives) for name, column in values.items()))
        # The user has vouched for the factors of a lifetimes sheet by naming them.
        yield FactorSearch(
            lives, [f for f in factors if typed[rows[0]] or not tells_outcome(f, lives, in_service[rows])]
        )


def _unit_laws(units: pd.DataFrame, search: FactorSearch, chosen: frozenset[int]) -> pd.DataFrame:
    model, in_service = search.best_model(chosen), units["in_service"].to_numpy(bool)
    shape, scale = model.unit_laws(search.design(chosen)[in_service])
    laws = units.loc[in_service, ["family", "asset_id"]]
    return laws.assign(distribution=model.distribution, shape=shape, scale_years=scale)


def _effects(search: FactorSearch, chosen: frozenset[int], confidence: float) -> Iterator[pd.DataFrame]:
    model, first = search.model(chosen), 0
    assert model is not None
    for index in sorted(chosen):
        factor = search.factors[index]
        columns = slice(first, first := first + len(factor.levels))
        margin = special.ndtri((1 + confidence) / 2) * model.errors[columns]
        effect = model.coefficients[columns] + np.outer([0, -1, 1], margin)
        step = factor.step
        ratios = np.exp(np.clip(step * effect, -700, 700))
        rows = pd.DataFrame(
            {
                "factor": factor.name,
                "level": pd.Series(factor.levels, dtype="str"),
                "reference": factor.reference,
                **dict(zip(("coefficient", "lower", "upper"), effect, strict=True)),
                "step": step,
                **dict(zip(("hazard_ratio", "ratio_lower", "ratio_upper"), ratios, strict=True)),
                "life_ratio": ratios[0] ** (-1 / model.shape),
                "p_value": np.exp(search.log_p_value(index, chosen)),
            }
        )
        # Of a category's levels, those that differ from the reference; if only its blanks do, there is none.
        clear = (rows["lower"] > 0) | (rows["upper"] < 0) | (len(rows) == 1)
        yield rows if factor.reference is None else rows[rows["level"].notna() & clear]
