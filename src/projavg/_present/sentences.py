"""Findings in plain words, for the report and the terminal. Each claims only what is shown."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from projavg._model.choices import PROCEDURES
from projavg._model.messages import count, first_few, listed, percent, plural
from projavg._model.records import Assessment, Examples, Findings, Seats, Sensitivity
from projavg._model.wording import Statistic, Wording

Finding = dict[str, Any]

_CAUTIONS = {
    "estimate": "For {statistics}, much of what stands out rests on an estimate of how much of the "
    "map is ordinary. A stricter test does without it, and marks far less.",
    "false_alarms": "For {statistics}, the test flags ordinary plans more often than its level "
    "promises, when it has not seen them before.",
    "unconverged": "For {statistics}, parts of the simulation disagree about some {units}, so a "
    "longer one could give other results.",
}


@dataclass(frozen=True)
class Narrator:
    wording: Wording
    findings: Findings
    sensitivity: Sensitivity
    seats: Seats
    simulated: int
    procedure: str

    def heading(self, k: int) -> str:
        verdict = "unusual" if self.findings.by_plan[k][0]["is_unusual"] else "not unusual"
        label = self.wording.statistics[0].label
        return f"{self.wording.plans[k]} is {verdict} as a whole in {_within_sentence(label)}"

    def paragraphs(self, k: int) -> dict[str, str]:
        """On the study's first statistic, by what each answers."""
        statistic, finding = self.wording.statistics[0], self.findings.by_plan[k][0]
        answers = {
            "Overall": f"{self._how_rare(finding)} {self._seats(k)}".strip(),
            "Where": self.where(statistic, finding),
            "Districts": " ".join(_districts(statistic, finding)),
            "How sure": f"{_firmness(finding)} {self._trials(finding)}".strip(),
        }
        return {question: text for question, text in answers.items() if text}

    def others(self, k: int) -> Iterator[tuple[str, str]]:
        for statistic, own in zip(
            self.wording.statistics[1:], self.findings.by_plan[k][1:], strict=True
        ):
            yield statistic.label, f"{self.where(statistic, own)} {_firmness(own)}".strip()

    @property
    def trial_level(self) -> int:
        """Which of the sensitivity's levels is nearest to the findings'."""
        gaps = [abs(level - self.findings.level) for level in self.sensitivity.levels]
        return gaps.index(min(gaps))

    def where(self, statistic: Statistic, finding: Finding) -> str:
        unit, level = self.wording.unit, percent(self.findings.level)
        if not (selected := finding["selected"]):
            return f"No {unit} stands out at the {level} level."
        people = finding["population_share"]
        home = "" if math.isnan(people) else f", home to {_share(people)} of the people"
        total, verb = count(self.findings.precincts, unit), "stands" if selected == 1 else "stand"
        leaning: list[str] = []
        for way, places in finding["leaning"].items():
            than = "" if leaning else " than in the simulations"
            leaning.append(f"{_direction(statistic, way == 'up')}{than}{_near(places)}")
        text = f"{selected:,} of {total} {verb} out at the {level} level{home}."
        return f"{text} Their districts are {', and '.join(leaning)}." if leaning else text

    def _how_rare(self, finding: Finding) -> str:
        as_strong = round(finding["omnibus_p"] * (self.simulated + 1)) - 1
        number = f"{'Only ' if finding['is_unusual'] else ''}{as_strong:,}" if as_strong else "None"
        return (
            f"{number} of {count(self.simulated, 'simulated plan')} "
            f"{'has' if as_strong <= 1 else 'have'} a place that stands out as strongly."
        )

    def _seats(self, k: int) -> str:
        if not self.seats.plans:
            return ""
        own = self.seats.plans[k]
        low, high = (signed(own[key]) for key in ("low_95", "high_95"))
        return (
            f"Expected {'Democratic ' if own['party'] else ''}seats are {signed(own['median'])} "
            f"against the typical one (95% range: {low} to {high})."
        )

    def _trials(self, finding: Finding) -> str:
        trials = self.sensitivity
        if not trials.shifts.any():
            return ""
        level = trials.levels[self.trial_level]
        at = (PROCEDURES.index(self.procedure), self.trial_level)
        detected, false = trials.measures["detected"][at], trials.measures["pfdr"][at]
        size, double = (_size(self.wording.statistics[0], shift) for shift in trials.shifts[:2])
        test = "the test" if level == self.findings.level else f"the test at {percent(level)}"
        trial = f"in trials that shifted two districts by {size}, {test}"
        if not finding["selected"]:
            return (
                f"An empty map can hide a shift: {trial} missed it {1 - detected[0]:.0%} of the "
                f"time, and missed {double} {1 - detected[1]:.0%} of the time."
            )
        elsewhere = f", and {false[0]:.0%} of what it then marked lay outside them"
        return (
            f"I{trial[1:]} noticed {detected[0]:.0%} of the time{elsewhere if detected[0] else ''}."
        )


def grouped_cautions(assessment: Assessment, wording: Wording) -> list[str]:
    """Each kind once, whichever statistics and plans it is about."""
    lines = [own["text"] for own in assessment.cautions if own["kind"] == "few_plans"]
    for kind, text in _CAUTIONS.items():
        about = sorted({own["statistic"] for own in assessment.cautions if own["kind"] == kind})
        labels = [_within_sentence(wording.statistics[s].label) for s in about]
        if labels:
            is_all = len(labels) == len(wording.statistics) > 1
            statistics = "every statistic" if is_all else listed(labels)
            lines.append(text.format(statistics=statistics, units=plural(wording.unit)))
    return lines


def lineup_answer(label: str, examples: Examples) -> str:
    row, column = divmod(examples.place, 4)
    return (
        f"{label} is panel {examples.place + 1}: row {row + 1}, column {column + 1}. In reading "
        f"order, the others are the ensemble's plans {', '.join(map(str, examples.rows + 1))}."
    )


def signed(seats: float) -> str:
    return f"{round(seats, 2) + 0:+.2f}".replace("-", "−")


def _districts(statistic: Statistic, finding: Finding) -> Iterator[str]:
    for i, own in enumerate(finding["largest_differences"]):
        place = _near({kind: own[kind][:1] for kind in ("cities", "counties")})
        size, way = _size(statistic, own["contrast"]), _direction(statistic, own["contrast"] > 0)
        text = f"District {own['region']}{place and f',{place},'} is {size} {way}"
        value, average = (statistic.value(own[key], 3) for key in ("value", "average"))
        than = " than the simulations make the same area" if i == 0 else ""
        yield f"{text}{than} ({value} against {average})."
    match finding["districts_standing_out"]:
        case []:
            yield "No district stands out on its own."
        case [label]:
            yield f"District {label} stands out on its own."
        case labels:
            names = listed(labels) if len(labels) <= 12 else first_few(labels, 12)
            yield f"Districts {names} stand out on their own."


def _firmness(finding: Finding) -> str:
    selected, firm = finding["selected"], finding["firm"]
    if not selected:
        return ""
    if firm == selected:
        return "All of it stands out under every test."
    if not firm:
        return "None of it survives the strictest test."
    if 2 * firm < selected:
        return "Its extent is uncertain: most of it does not survive the strictest test."
    return "Most of it stands out under every test."


def _direction(statistic: Statistic, is_up: bool) -> str:
    if statistic.party:
        return "more Democratic" if is_up else "more Republican"
    return "higher" if is_up else "lower"


def _near(places: dict[str, list[str]]) -> str:
    if places["cities"]:
        return f" around {listed(places['cities'])}"
    return f" in {listed(places['counties'])}" if places["counties"] else ""


def _size(statistic: Statistic, difference: float) -> str:
    number = statistic.value(abs(difference), 2)
    return number.replace("%", " points") if statistic.percent else number


def _within_sentence(label: str) -> str:
    """Lower the capital only of a word that is sure not to be a name."""
    common = ("Minority ", "District ", "Compactness", "Share ", "Vote ", "Population")
    return label[0].lower() + label[1:] if label.startswith(common) else label


def _share(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
