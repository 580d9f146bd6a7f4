"""A study's stored results, loaded as they are needed, with the words to present them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from projavg._model import records
from projavg._model.arrays import Floats, Integers
from projavg._model.naming import file_name
from projavg._model.statistic import Statistic, describe_statistics
from projavg._model.store import Record

if TYPE_CHECKING:
    from projavg._model.precincts import Precincts

R = TypeVar("R", bound=Record)


def _loaded(name: str, record: type[R]) -> "cached_property[R]":
    load: Callable[[Any], R] = lambda results: record.load(results.path(name))  # noqa: E731
    return cached_property(load)


@dataclass
class Results:
    """`paths` has the files that this reader may use; `settings`, the settings."""

    paths: Mapping[str, Any]
    settings: Mapping[str, Any] = field(default_factory=dict)

    ensemble = _loaded("ensemble", records.EnsembleFacts)
    district_columns = _loaded("district_columns", records.DistrictColumns)
    compared = _loaded("compared", records.ComparedPlans)
    scores = _loaded("scores", records.Scores)
    examples = _loaded("examples", records.Examples)
    projection = _loaded("projection", records.Projection)
    contrasts = _loaded("contrasts", records.Contrasts)
    tests = _loaded("tests", records.Tests)
    validation = _loaded("validation", records.Validation)
    q_values = _loaded("q_values", records.QValues)
    sweep = _loaded("sweep", records.Sweep)
    regions = _loaded("regions", records.RegionTables)
    shapes = _loaded("shapes", records.Shapes)

    def has(self, name: str) -> bool:
        return bool(self.paths.get(name))

    def path(self, name: str) -> str:
        """A file that only some studies have is given as a list of one, or of none."""
        given = self.paths[name]
        return str(given[0] if isinstance(given, list) else given)

    @cached_property
    def precincts(self) -> "Precincts":
        from projavg._model.precincts import Precincts

        return Precincts.load(self.paths["precincts"])

    @cached_property
    def plans(self) -> Integers:
        return np.asarray(np.load(self.paths["plans"], mmap_mode="r"))

    @cached_property
    def boundaries(self) -> records.Boundaries | None:
        return records.Boundaries.load(self.path("boundaries")) if self.has("boundaries") else None

    @cached_property
    def statistics(self) -> list[Statistic]:
        return describe_statistics(self.settings["statistics"])

    @property
    def levels(self) -> Sequence[float]:
        return list(self.settings["levels"])

    @property
    def procedure(self) -> Any:
        return self.settings["procedure"]

    @property
    def q(self) -> Floats:
        """Under the chosen procedure."""
        return self.q_values.by_procedure[self.procedure]

    @property
    def credit(self) -> str:
        return " ".join(filter(None, [self.ensemble.origin, self.settings["credit"]]))

    def plan_in_folder(self, folder: str) -> int:
        return [file_name(name) for name in self.compared.names].index(folder)

    def districts(self, statistic: str, plan: str) -> dict[str, Any]:
        """The regional test of a compared plan's own districts."""
        key = ("district", statistic, plan)
        return next(e for e in self.regions.entries if (e["by"], e["statistic"], e["plan"]) == key)

    def lineup(self, plan: int) -> list[int]:
        """The rows of `contrasts` in the lineup's order."""
        rows = [len(self.compared.names) + draw for draw in range(len(self.examples.rows))]
        rows.insert(self.examples.place, plan)
        return rows

    def assignment(self, row: int) -> Integers:
        """The plan of a row of `contrasts`."""
        compared = self.compared.plans
        return compared[row] if row < len(compared) else self.examples.plans[row - len(compared)]
