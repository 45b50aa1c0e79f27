"""The shipped substation layouts, as the rows of `components` and `load_points` that a user could have typed."""

from functools import cache

import pandas as pd

from schemas.settings.substations import Substations
from schemas.shipped import DATA

FOLDER = DATA / "substations"
NAMES = tuple(sorted(path.stem for path in (FOLDER / "layouts").glob("*.csv")))
LOAD_BAYS = ("load-1", "load-2")


def equipment(settings: Substations) -> pd.DataFrame:
    """The figures of each kind of equipment, with the site's changes."""
    figures = pd.read_csv(FOLDER / "equipment.csv", index_col="equipment").assign(stuck_probability=float("nan"))
    figures = figures.astype(dict.fromkeys(figures.columns.drop("kind"), float))
    if settings.repair_active_failures:
        figures["active_repair_h"] = float("nan")
    for name, changes in settings.figures.items():
        for field, value in changes.model_dump(exclude_none=True).items():
            figures.loc[name, field] = value
    return figures


def components(names: pd.Series, settings: Substations) -> pd.DataFrame:
    """The parts of each substation. `names` holds their layouts, and its index is repeated on each one's parts."""
    parts = _parts().join(equipment(settings), on="family")
    # On an open device `switching_h` is the time to close it, so the time to isolate it goes in a column of its own.
    parts["isolation_h"] = parts["switching_h"].where(parts["normally_open"])
    parts.loc[parts["normally_open"], "switching_h"] = settings.transfer_h
    return names.to_frame("layout").join(parts, on="layout").drop(columns="layout")


def load_points() -> pd.DataFrame:
    return pd.DataFrame({"load_point": LOAD_BAYS, "node": LOAD_BAYS})


@cache
def _parts() -> pd.DataFrame:
    parts = pd.concat({name: pd.read_csv(FOLDER / "layouts" / f"{name}.csv", dtype=str) for name in NAMES}).droplevel(1)
    return parts.assign(normally_open=parts["normally_open"] == "true").rename(columns={"equipment": "family"})
