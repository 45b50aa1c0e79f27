"""The `note` column of an estimate."""

import pandas as pd


def notes(*cases: tuple[pd.Series, str]) -> pd.Series:
    """For each row, the sentences whose condition holds there, joined; null where none does."""
    text = pd.Series("", index=cases[0][0].index, dtype="str")
    for holds, sentence in cases:
        text = text.mask(holds, text + " " + sentence)
    return text.str.strip().where(text != "")
