"""The scripts' tables against the brute force, from the files on."""

from fractions import Fraction

import geopandas
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import brute_force
import toy
from projavg import InputError
from projavg._model import store as _store
from projavg._model.records import Scores
from projavg._present.csv_files import cell
from stages import Run

TABLE = toy.precincts()
VOTES = [Fraction(int(d)) + Fraction(str(r)) for d, r in zip(TABLE.ndv, TABLE.nrv, strict=True)]
LEVELS = [0.05, 0.2, 0.5]
FIRST_HALF = [True] * 30 + [False] * 30


def exact_projection(plan):
    shares = {
        j: int(TABLE.ndv[plan == j].sum()) / sum(np.array(VOTES)[plan == j]) for j in set(plan)
    }
    return [shares[j] for j in plan]


X, OWN = [exact_projection(plan) for plan in toy.plans()], exact_projection(TABLE.enacted)


def assert_matches(rows, x, own, alternative, procedure):
    reference = brute_force.Reference(x, alternative)
    p = reference.p(own)
    q = reference.q(p, procedure)
    if procedure == "calibrated":
        q = brute_force.calibrated(
            q, brute_force.held_out_least_q(x, FIRST_HALF, alternative, "st")
        )
    x, own = np.array(x, float), np.array(own, float)
    contrast = own - x.mean(axis=0)
    expected = {"value": own, "average": x.mean(axis=0), "sd": x.std(axis=0), "contrast": contrast}
    for name, column in (expected | {"z": contrast / x.std(axis=0), "p": p, "q": q}).items():
        assert_allclose(rows[name], np.array(column, float), rtol=1e-10, err_msg=name)


@pytest.fixture(
    scope="module",
    params=[("two-sided", "st"), ("greater", "bh"), ("less", "calibrated")],
    ids="-".join,
)
def done(request, tmp_path_factory):
    alternative, procedure = request.param
    study = toy.study(tmp_path_factory.mktemp("tables"))
    return Run(study, levels=LEVELS, alternative=alternative, procedure=procedure).through()


def choices(done):
    return done.params["alternative"], done.params["procedure"]


def test_precincts(done):
    rows = done.table("precincts")
    assert " ".join(rows) == "id statistic plan value average sd contrast z p q"
    assert rows["id"].tolist() == toy.IDS
    assert_matches(rows, X, OWN, *choices(done))


def test_regions(done):
    table = done.table("regions")
    assert " ".join(table).startswith("by region statistic plan value average sd contrast z p q")
    for by, column in (("district", TABLE.enacted), ("county", TABLE.county)):
        groups = TABLE.groupby(column).indices

        def aggregated(row, groups=groups):
            return [
                sum(row[v] * VOTES[v] for v in g) / sum(VOTES[v] for v in g)
                for g in groups.values()
            ]

        rows, x = table[table.by == by], [*map(aggregated, X)]
        assert rows.region.tolist() == [*map(str, groups)]
        assert_matches(rows, x, aggregated(OWN), *choices(done))
        assert_allclose(rows.quantile_05, np.quantile(np.array(x, float), 0.05, axis=0))


def test_sweep_agrees_with_the_precinct_table(done):
    sweep, precincts = done.table("sweep"), done.table("precincts")
    assert " ".join(sweep).startswith("statistic plan procedure level pi0 threshold selected")
    assert len(sweep) == 3 * len(LEVELS)
    for row in sweep[sweep.procedure == done.params["procedure"]].itertuples():
        chosen = precincts.q <= row.level
        assert row.selected == chosen.sum()
        assert_array_equal(row.threshold, precincts.p[chosen].max())
        assert row.population_share == pytest.approx(
            TABLE["pop"][chosen].sum() / TABLE["pop"].sum()
        )


def test_fwer_and_omnibus_p(done):
    alternative = done.params["alternative"]
    least = {
        "in_sample": brute_force.in_sample_least_q(X, alternative, "st"),
        "held_out": brute_force.held_out_least_q(X, FIRST_HALF, alternative, "st"),
    }
    for check, rows in done.table("fwer").query("procedure == 'st'").groupby("check"):
        assert_array_equal(rows.level, np.arange(1, 101) / 100)
        assert_allclose(rows.fwer, [brute_force.fwer(least[check], level) for level in rows.level])
    reference = brute_force.Reference(X, alternative)
    own = min(reference.q(reference.p(OWN)))
    summary = done.table("summary").iloc[0]
    assert summary.omnibus_p == pytest.approx((1 + sum(q <= own for q in least["in_sample"])) / 61)
    assert (summary.plans, summary.distinct_plans) == (60, len(np.unique(toy.plans(), axis=0)))


def test_the_lineups_draws_are_distinct_and_not_counted_twice(done):
    results = done.results
    assert len(np.unique(results.examples.plans, axis=0)) == 7
    null_p = brute_force.Reference(X, done.params["alternative"]).null_p
    assert_allclose(results.tests.p[0, 1:], np.array(null_p, float)[results.examples.rows])


def test_geopackage(done):
    done.script("export_geopackage", {"geopackage": done.folder / "precincts.gpkg"})
    layer = geopandas.read_file(done.folder / "precincts.gpkg")
    assert (layer["id"].tolist(), layer.crs) == (toy.IDS, TABLE.crs)
    assert layer.geom_equals(TABLE).all()
    assert_allclose(layer.dem_share_enacted_q, done.table("precincts").q)


def test_seats(done):
    done.script("count_seats", {"seats": done.folder / "seats.json"}, {"study": "toy"})
    done.paths["seats"] = [done.folder / "seats.json"]
    outputs = {key: done.folder / f"{key}.txt" for key in ("by_district", "by_study")}
    done.script("summarise_studies", outputs | {"figures": []}, studies=["toy", "broken"])
    chance = stats.t.cdf((np.array([OWN, *X], float) - 0.5) / 0.035, 22)
    contrast, votes = chance[0] - chance[1:].mean(axis=0), np.array(VOTES, float)
    expected = [
        np.average(contrast[g], weights=votes[g]) for g in TABLE.groupby("enacted").indices.values()
    ]
    assert_allclose(pd.read_csv(outputs["by_district"]).contrast, expected)
    assert_allclose(pd.read_csv(outputs["by_study"]).contrast, [sum(expected), np.nan])


def test_any_number_of_threads_gives_the_same_bytes(run):
    assert run().through(threads=1).table_bytes() == run().through(threads=3).table_bytes()


def test_cells_that_a_spreadsheet_would_run_are_escaped():
    texts = ["=1+1", "+a", "-2+3", "@x", "-12", "a=b", "0101"]
    assert [*map(cell, texts)] == ["'=1+1", "'+a", "'-2+3", "'@x", "-12", "a=b", "0101"]
    assert [*map(cell, [1 / 3, -0.0, np.inf, np.nan, 70000])] == [
        "0.333333333333",
        "0",
        "inf",
        "",
        "70000",
    ]


def test_a_stored_file_of_a_later_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(_store, "FORMAT", 2)
        Scores([], np.empty(0), []).save(tmp_path / "scores.npz")
    with pytest.raises(InputError, match=r"in format 2.*Upgrade projavg"):
        Scores.load(tmp_path / "scores.npz")
