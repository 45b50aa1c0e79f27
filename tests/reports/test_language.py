from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.digits import percentage, significant
from reports.language import Translator

EN, PT = Translator("en", "USD"), Translator("pt-BR", "BRL")


@pytest.mark.parametrize(
    ("method", "arguments", "english", "portuguese"),
    [
        ("count", (1234567,), "1,234,567", "1.234.567"),
        ("number", (1234.5678,), "1,230", "1.230"),
        ("number", (0.012999,), "0.0130", "0,0130"),
        ("number", (0.09996,), "0.100", "0,100"),
        ("number", (2.5,), "2.5", "2,5"),
        ("number", (-0.0,), "0", "0"),
        ("number", (1.234e-7,), "1.23×10⁻⁷", "1,23×10⁻⁷"),
        ("number", (np.inf,), "∞", "∞"),
        ("percent", (0.125,), "12.5%", "12,5%"),
        ("percent", (0.995,), "99.5%", "99,5%"),
        ("percent", (0.99996234,), "99.9962%", "99,9962%"),
        ("percent", (sum([0.1] * 10),), "100%", "100%"),
        ("percent", (1,), "100%", "100%"),
        ("money", (84321.2,), "$84,300", "R$ 84.300"),
        ("money", (-2.5,), "−$2.50", "−R$ 2,50"),
        ("money", (1_254_000,), "$1.25 million", "R$ 1,25 milhão"),
        ("money", (2e6,), "$2 million", "R$ 2 milhões"),
        ("money", (999_900_000,), "$1 billion", "R$ 1 bilhão"),
        ("estimate", (0.12345, 0.0512, 0.2534), "0.12 (0.051 to 0.25)", "0,12 (0,051 a 0,25)"),
        ("estimate", (12.3456, 12.291, 12.402), "12.35 (12.29 to 12.40)", "12,35 (12,29 a 12,40)"),
        ("estimate", (0, 0, 2.9957), "0 (0 to 3.0)", "0 (0 a 3,0)"),
        ("estimate", (0.12345, None, None), "0.123", "0,123"),
        ("simulated", (9.3941, 0.052), "9.39 ± 0.05", "9,39 ± 0,05"),
        ("simulated", (1176.3, 12.4), "1,176 ± 12", "1.176 ± 12"),
        ("date", (date(2024, 3, 4),), "4 Mar 2024", "04/03/2024"),
        ("datetime", (datetime(2024, 3, 4, 17, 5),), "4 Mar 2024 17:05", "04/03/2024 17:05"),
        ("month", (date(2024, 3, 1),), "March 2024", "março de 2024"),
        ("join", ("abcdefg",), "a, b, c, d and 3 more", "a, b, c, d e mais 3"),
    ],
)
def test_figures_are_written_the_local_way_with_the_digits_earned(method, arguments, english, portuguese):
    written = [getattr(t, method)(*arguments).replace("\u00a0", " ") for t in (EN, PT)]
    assert written == [english, portuguese]


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT])
def test_a_missing_figure_is_a_dash_and_never_a_zero(missing):
    methods = (PT.count, PT.number, PT.percent, PT.money, PT.date, PT.month)
    assert {method(missing) for method in methods} == {"–"}


def test_money_has_no_sign_where_no_currency_is_set():
    assert Translator("en").money(1500) == "1,500"


def test_braces_in_a_users_text_are_not_filled_in():
    assert PT("view {view}", view="{n} {0.__class__}") == "visão {n} {0.__class__}"


@settings(max_examples=200, derandomize=True, database=None, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_three_digits_are_within_half_a_percent(value):
    assert abs(significant(value, 3) - Decimal(value)) <= abs(Decimal(value)) * Decimal("0.005")


@pytest.mark.parametrize("nines", range(1, 16))
def test_a_probability_short_of_one_never_reads_as_certain(nines):
    assert 89 < percentage(1 - 10.0**-nines, 3) < 100
