"""What each stage stores for the next.

Sizes: n ensemble plans, V precincts, d districts, S statistics, K compared plans, L lineup draws.
"""

from dataclasses import dataclass
from typing import Any

from projavg._model.arrays import Floats, Integers
from projavg._model.store import Record


@dataclass(frozen=True)
class EnsembleFacts(Record):
    chains: Integers  # n, numbered from 0
    districts: int
    distinct: int
    references: dict[str, dict[str, Any]]  # `plan` and `labels`, or else a `problem`
    origin: str = ""  # where the files came from, if that is known


@dataclass(frozen=True)
class DistrictColumns(Record):
    """Statistics that came with the ensemble, by column."""

    sampled: dict[str, Floats]  # n × d
    named: dict[str, dict[str, dict[str, float]]]  # by plan, then column, then district label
    origins: dict[str, str]
    problems: dict[str, str]  # why a column could not be read as numbers


@dataclass(frozen=True)
class ComparedPlans(Record):
    names: list[str]
    plans: Integers  # K × V
    labels: list[list[str]]  # the user's own, for each plan's districts
    stored_as: list[dict[str, Any] | None]  # `draw` and `labels` in the ensemble's statistics


@dataclass(frozen=True)
class Boundaries(Record):
    area: Floats  # V
    outer: Floats  # V: the length that a precinct shares with no other
    edges: Integers  # pairs of neighbours
    shared: Floats  # the length between each pair


@dataclass(frozen=True)
class Scores(Record):
    statistics: list[str]
    values: Floats  # S × n × d
    compared: list[Floats]  # K of S × that plan's districts


@dataclass(frozen=True)
class Examples(Record):
    """Seeded draws, all different, for the figures that show single plans."""

    rows: Integers  # L
    plans: Integers  # L × V
    place: int  # of the compared plan in the lineup, from 0


@dataclass(frozen=True)
class Projection(Record):
    """Each S × V."""

    average: Floats
    sd: Floats
    least: Floats
    greatest: Floats
    histograms: Integers  # S × V × bins
    r_hat: Floats
    tolerance: Floats  # S
    order_statistics: Floats  # S × 5 × d: the five-number summary of each sorted district


@dataclass(frozen=True)
class Contrasts(Record):
    """Each S × (K + L) × V: the compared plans, then the lineup's draws."""

    value: Floats
    contrast: Floats
    z: Floats


@dataclass(frozen=True)
class Tests(Record):
    """Laid out as `Contrasts` is."""

    p: Floats
    st: Floats
    bh: Floats
    pi0: Floats  # S × (K + L)


@dataclass(frozen=True)
class Validation(Record):
    least_q: dict[str, dict[str, Floats]]  # by procedure, then check: S × n
    levels: Floats
    fwer: dict[str, dict[str, Floats]]  # likewise: S × levels


@dataclass(frozen=True)
class QValues(Record):
    by_procedure: dict[str, Floats]  # laid out as `Contrasts` is
    omnibus_p: Floats  # S × K


@dataclass(frozen=True)
class Sweep(Record):
    rows: list[dict[str, Any]]  # of `sweep.csv`
    curve_levels: Floats
    precinct_share: dict[str, Floats]  # by procedure: S × K × curve levels
    population_share: dict[str, Floats]  # empty if the map has no population


@dataclass(frozen=True)
class RegionTables(Record):
    """One entry for each grouping, statistic and plan: the columns of `regions.csv`."""

    entries: list[dict[str, Any]]


@dataclass(frozen=True)
class Shapes(Record):
    """Precinct outlines, ready to draw. Every ring repeats its first vertex at its end."""

    vertices: Floats
    ring_starts: Integers  # into `vertices`
    owner: Integers  # each vertex's precinct
    across: Integers  # the precinct beyond the segment that starts at each vertex; -1 for none
    centres: Floats  # V × 2, NaN for a precinct with no polygon
    bounds: list[float]
    window: list[float] | None  # the square that the inset enlarges
    inset: list[float] | None  # where the inset stands, in the same coordinates
