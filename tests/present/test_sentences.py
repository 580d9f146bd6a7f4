"""The finding's words, from numbers that are set by hand."""

import numpy as np
import pytest

from projavg._model.records import Findings, Seats, Sensitivity
from projavg._model.wording import Statistic, Wording
from projavg._present.sentences import Narrator

FINDING = {
    "omnibus_p": 14 / 5001,
    "is_unusual": True,
    "selected": 960,
    "firm": 4,
    "population_share": 0.891,
    "leaning": {
        "up": {"cities": ["Eugene", "Salem"], "counties": ["Lane County"]},
        "down": {"cities": [], "counties": ["Lake County"]},
    },
    "districts_standing_out": ["4"],
    "largest_differences": [
        {
            "region": "4",
            "value": 0.554,
            "average": 0.489,
            "contrast": 0.065,
            "cities": ["Eugene"],
            "counties": [],
        },
        {
            "region": "2",
            "value": 0.375,
            "average": 0.437,
            "contrast": -0.062,
            "cities": [],
            "counties": [],
        },
    ],
}


def paragraphs(party=True, **changes):
    wording = Wording("", "", "tract", ["Plan A"], [Statistic("x", "Turnout", party, True, {})])
    measures = {name: np.zeros((3, 3, 4)) for name in ("detected", "pfdr")}
    measures["detected"][0, 1, :2], measures["pfdr"][0, 1, 0] = (0.4, 0.83), 0.17
    trials = Sensitivity("x", [0.01, 0.05, 0.1], 0.04 * np.arange(1, 5), measures)
    seats = Seats("", "", [{"party": party, "median": -0.184, "low_95": -0.356, "high_95": 0.07}])
    return Narrator(
        wording, Findings(0.05, 1071, [[FINDING | changes]]), trials, seats, 5000, "st"
    ).paragraphs(0)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ("Overall", "Only 13 of 5,000 simulated plans"),
        (
            "Overall",
            "Democratic seats are −0.18 against the typical one (95% range: −0.36 to +0.07)",
        ),
        ("Where", "960 of 1,071 tracts stand out at the 5% level, home to 89% of the people"),
        (
            "Where",
            "more Democratic than in the simulations around Eugene and Salem, and more Republican "
            "in Lake County",
        ),
        ("Districts", "District 4, around Eugene, is 6.5 points more Democratic than"),
        (
            "Districts",
            "District 2 is 6.2 points more Republican (37.5% against 43.7%). District 4 stands out",
        ),
        ("How sure", "most of it does not survive"),
        ("How sure", "by 4.0 points, the test noticed 40% of the time, and 17% of what"),
    ],
)
def test_a_finding(question, words):
    assert words in paragraphs()[question]


def test_other_statistics_name_no_party():
    text = " ".join(paragraphs(party=False).values())
    assert ("6.5 points higher" in text, "6.2 points lower" in text, "Democratic" in text) == (
        True,
        True,
        False,
    )


def test_an_empty_map_says_what_could_have_been_missed():
    text = paragraphs(selected=0, firm=0, leaning={})["How sure"]
    assert "missed it 60% of the time, and missed 8.0 points 17% of the time" in text
