"""The names and number formats that figures, warnings and the report share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from projavg._model.formula import parse_formula

PROCEDURE_NAMES = {"st": "Storey–Tibshirani", "bh": "π₀ = 1", "calibrated": "calibrated"}
ALTERNATIVE_NAMES = {"two-sided": "two-sided", "greater": "upper tail", "less": "lower tail"}


@dataclass(frozen=True)
class Statistic:
    name: str
    label: str
    party: bool
    percent: bool
    limits: Mapping[str, Any]

    def value(self, number: float, digits: int | None = None) -> str:
        """To `digits` significant digits; by default, as briefly as a round number allows."""
        text = _digits(100 * number, digits) + "%" if self.percent else _digits(number, digits)
        return "−" + text[1:] if text.startswith("-") else text

    def share(self, number: float) -> str:
        """A party's share, named for the party that it favours."""
        if abs(number - 0.5) < 1e-9:
            return "Even"
        return f"{self.value(max(number, 1 - number))} {'D' if number > 0.5 else 'R'}"

    def difference(self, number: float, digits: int | None = None) -> str:
        """D+10 is 0.10 more of the Democratic share."""
        if number == 0:
            return "Even" if self.party else "0"
        up, down = ("D+", "R+") if self.party else "+−"
        return (up if number > 0 else down) + _digits(
            abs(number) * (100 if self.percent else 1), digits
        )

    @property
    def unit(self) -> str:
        """To follow a description of differences."""
        return ", in points" if self.percent else ""


def describe_statistics(specs: Mapping[str, Mapping[str, Any]]) -> list[Statistic]:
    formulas = {name: parse_formula(spec["formula"]) for name, spec in specs.items()}
    party_shares = [
        formulas[name].steps for name, spec in specs.items() if spec["palette"] == "party"
    ]
    described = []
    for name, spec in specs.items():
        is_chance = formulas[name].is_win_probability
        party = spec["palette"] == "party" or (
            is_chance and formulas[name].steps[:-3] in party_shares
        )
        percent = party or is_chance or spec["percent"]
        described.append(Statistic(name, spec["label"] or name, party, percent, spec["limits"]))
    return described


def lineup_answer(name: str, place: int, draws: list[int]) -> str:
    row, column = divmod(place, 4)
    return (
        f"{name} is panel {place + 1}: row {row + 1}, column {column + 1}. In reading order, the "
        f"others are the ensemble's plans {', '.join(str(draw + 1) for draw in draws)}."
    )


def _digits(number: float, digits: int | None) -> str:
    if abs(number) >= 10 ** (digits or 6) - 0.5:
        return f"{number:,.0f}"
    return f"{number:#.{digits}g}".rstrip(".") if digits else f"{number + 0:,.6g}"
