"""Maps whose IDs are 1, 2, 3..., which row and column numbers match by accident."""

import gerrychain
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import formats
import projavg
import toy

PLANS, NUMBERS = toy.plans(), np.arange(1, 49)
SHUFFLED = toy.precincts().set_index(pd.Index(NUMBERS, name="unit")).iloc[formats.SHUFFLE]
EXPECTED = toy.canonical(PLANS[:, formats.SHUFFLE])


@pytest.fixture
def read(tmp_path):
    def from_table(table, **options):
        table.to_csv(tmp_path / "plans.csv")
        return projavg.read_ensemble(tmp_path / "plans.csv", SHUFFLED, **options).plans

    return from_table


def test_a_nameless_column_of_numbers_is_ambiguous(read):
    table = pd.DataFrame(PLANS.T, NUMBERS).add_prefix("p")
    with pytest.raises(projavg.InputError, match="could be row numbers or precinct IDs"):
        read(table)
    assert_array_equal(read(table.rename_axis("unit")), EXPECTED)


def test_a_nameless_column_of_other_ids_is_not_taken_for_row_numbers(read):
    with pytest.raises(projavg.InputError, match="48 IDs that the map lacks"):
        read(pd.DataFrame(PLANS.T, [f"x{n}" for n in NUMBERS]).add_prefix("p"))


@pytest.mark.parametrize("plans", [48, 60])
def test_numbered_draws_under_numbered_headings(read, caplog, plans):
    table = pd.DataFrame(PLANS[:plans], pd.RangeIndex(1, plans + 1, name="draw"), NUMBERS)
    assert_array_equal(read(table.assign(chain=1)), EXPECTED[:plans])
    assert "were taken as precinct IDs" in caplog.text


def test_numbers_both_ways_need_a_layout(read):
    table = pd.DataFrame(PLANS[:48].T, pd.Index(NUMBERS, name="place"), NUMBERS)
    with pytest.raises(projavg.InputError, match="both in its first row and in a column"):
        read(table)
    assert_array_equal(read(table, layout="plans_in_columns"), EXPECTED[:48])


def test_partitions_go_by_a_shared_column_rather_than_by_row_number():
    table = toy.precincts()
    partition = gerrychain.Partition(gerrychain.Graph.from_geodataframe(table), "enacted")
    resorted = table.iloc[formats.SHUFFLE].reset_index(drop=True)
    assert_array_equal(projavg.read_plan(partition, resorted), resorted.enacted - 1)
