"""Recognising columns by their usual names."""

import re
from collections.abc import Iterable

# Most trusted first.
ID = r"geoid_?20", r"geoid", r"geoid_?\d\d", r"geo_id|unique_id|precinct_?id|prec_id|vtd_?id", r"id"
POPULATION = (
    r"pop",
    r"(tot(al)?_?)?pop(ulation)?_?(20)?20",
    r"tot(al)?_?pop(ulation)?(_?\d+)?",
    (r"population|pop_?\d+\w*|p0010001|p1_001n|persons"),
)
COUNTY = r"county", r"county_?(name|nam|fp|fips|id)?_?\d*"
DISTRICT = (r"(district|dist|assignment|plan_district|cd|district_?(id|number|no))_?\d*",)
PLAN = r"draw", r"(plan|sample|step|sim|simulation|map)(_?(id|name|number|no))?"
CHAIN = (r"chain",)
WEIGHT = (r"weight|wgt",)


def find_column(columns: Iterable[str], patterns: tuple[str, ...]) -> str | None:
    return next(iter(find_columns(columns, patterns)), None)


def find_columns(columns: Iterable[str], patterns: tuple[str, ...]) -> list[str]:
    columns = list(columns)
    found = (c for p in patterns for c in columns if re.fullmatch(p, c.replace(" ", "_"), re.I))
    return list(dict.fromkeys(found))
