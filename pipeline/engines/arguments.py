"""Checks of the arguments of the engines that users may call themselves."""

import difflib
import math
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import ArrayLike


def check_range(
    name: str,
    value: ArrayLike | None,
    at_least: float | None = None,
    at_most: float | None = None,
    *,
    above: float | None = None,
    blank: bool = False,
) -> None:
    """Raise ValueError, naming the argument, unless every value is a finite number within the bounds.

    With `blank`, None and NaN are allowed.
    """
    if value is None and blank:
        return
    if isinstance(value, int | float) and (at_least, at_most, above) == (0, None, None) and 0 <= value < 1e300:
        return  # a search makes this check thousands of times, and numpy is slow for one number
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number, not {value!r}.") from None
    valid = np.isfinite(values)
    bounds = []
    for words, bound, holds in (
        ("at least", at_least, np.greater_equal),
        ("above", above, np.greater),
        ("at most", at_most, np.less_equal),
    ):
        if bound is not None:
            valid &= holds(values, bound)
            bounds.append(f"{words} {bound:g}")
    if blank:
        valid |= np.isnan(values)
    if not valid.all():
        wrong = float(values[~valid].flat[0])
        given = "blank" if math.isnan(wrong) else f"{wrong:g}"
        raise ValueError(f"{name} must be {' and '.join(bounds) or 'a finite number'}, not {given}.")


def check_names(what: str, given: Iterable[object], known: Collection[str]) -> None:
    """Raise ValueError for the first name that is not known, suggesting the nearest. `what` is such as "a kind"."""
    for name in given:
        if name not in known:
            near = difflib.get_close_matches(str(name), known, n=1)
            advice = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(known)}."
            raise ValueError(f"{name!r} is not {what}. {advice}")
