"""The names and number formats that figures, warnings and the report share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

PROCEDURE_NAMES = {
    "st": "Storey–Tibshirani",
    "bh": "Benjamini–Hochberg",
    "calibrated": "calibrated",
}
ALTERNATIVE_NAMES = {"two-sided": "two-sided", "greater": "upper tail", "less": "lower tail"}


@dataclass(frozen=True)
class Statistic:
    name: str
    label: str
    party: bool
    percent: bool
    limits: Mapping[str, Any]
    is_chance: bool = False  # of winning the district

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


@dataclass(frozen=True)
class Wording:
    """What a study calls itself and its parts."""

    title: str
    credit: str
    unit: str  # the word for a precinct
    plans: list[str]  # the compared plans' labels
    statistics: list[Statistic]

    def credit_with(self, *others: str) -> str:
        return " ".join(filter(None, [*others[:1], self.credit, *others[1:]]))


def county_name(name: str) -> str:
    if name.casefold().endswith(("county", "parish", "borough", "city", "area")):
        return name
    return f"county {name}" if name[0].isdecimal() else f"{name} County"


def _digits(number: float, digits: int | None) -> str:
    if abs(number) >= 10 ** (digits or 6) - 0.5:
        return f"{number:,.0f}"
    return f"{number:#.{digits}g}".rstrip(".") if digits else f"{number + 0:,.6g}"
