import pytest
from pytest import approx

from pipeline.engines.spares.older_rule import older_rule


@pytest.mark.parametrize(
    ("rate", "units", "age", "in_repair", "safety", "needed"),
    [
        (0.0235, 17, 40, 2, None, 2),
        (0.1, 4, 8, 1, None, 1),
        (0.0, 7, 7, 0, None, 1),
        (0.0094, 128, 28, 1, 2, 2),
        (0.0143, 36, 8, 2, None, 2),
        (0.0274, 51, 38, 2, None, 2),
        (0.0429, 14, 31, 1, None, 1),
    ],
)
def test_rows_of_table_2_of_annex_i(rate, units, age, in_repair, safety, needed):
    found = older_rule(rate * units, 1.0, units / 420, age / 40, in_repair, safety_units=safety)
    assert (found.expected_failures, found.safety_units, found.needed) == (1, safety or 1, needed)


def test_a_large_young_family_earns_a_higher_safety_level_and_works_add_to_it():
    found = older_rule(4.0, 1.5, 0.5, 0.25, in_repair=3, for_works=2, damage_grade=6)
    assert (found.safety_units, found.needed, found.scrapped_per_year) == (9, 10, approx(0.6))
