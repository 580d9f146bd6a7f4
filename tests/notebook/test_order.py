"""No reordering of a frame or a Series may change a result unseen."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import projavg
import toy

SHARE = "ndv / (ndv + nrv)"


@pytest.fixture
def read(tmp_path):
    toy.study(tmp_path)
    precincts = projavg.read_map(tmp_path / "map.gpkg")
    ensemble = projavg.read_ensemble(tmp_path / "plans.csv", precincts)
    return precincts, ensemble, projavg.read_plan("enacted", precincts)


def test_series_are_aligned(read):
    precincts, ensemble, plan = read
    values, own = projavg.score(SHARE, ensemble, precincts), projavg.score(SHARE, plan, precincts)
    expected = projavg.projective_test(ensemble, values, plan, own).p
    by_id, by_row = pd.Series(plan, precincts.index), pd.Series(plan)
    for plans in (ensemble, ensemble.plans, ensemble.plans.copy()):
        for shuffled in (by_id.sample(frac=1, random_state=0), by_id):
            assert_array_equal(
                projavg.projective_test(plans, values, shuffled, pd.Series(own)[::-1]).p, expected
            )
    bare = ensemble.plans.copy(), values.copy()
    assert_array_equal(projavg.projective_test(*bare, by_row[::-1], own).p, expected)
    with pytest.raises(projavg.InputError, match=r"`plan.to_numpy\(\)`"):
        projavg.projective_test(*bare, by_id[::-1], own)
    with pytest.raises(projavg.InputError, match="cannot be matched to the districts"):
        projavg.projective_test(*bare, plan, pd.Series(own, list("bac")))


def test_a_map_sorted_after_its_plans_were_read_is_refused(read):
    precincts, ensemble, plan = read
    by_votes = precincts.sort_values("ndv")
    for frame in (by_votes, by_votes.reset_index()):
        for plans in (ensemble, ensemble.plans, ensemble.plans[10:], ensemble.plans[3], plan):
            with pytest.raises(projavg.InputError, match="in another order"):
                projavg.score(SHARE, plans, frame)
    values = projavg.score(SHARE, ensemble, precincts.reset_index())
    with pytest.raises(projavg.InputError, match="in another order"):
        projavg.projective_test(
            ensemble, values, projavg.read_plan("enacted", by_votes), np.ones(3)
        )
