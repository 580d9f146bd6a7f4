"""What `projective_test` returns."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from projavg._method.definitions import select
from projavg._model.arrays import Booleans, Floats
from projavg._model.choices import DEFAULT_LEVELS
from projavg._model.messages import count, percent
from projavg._notebook.arguments import as_levels

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ProjectiveTest:
    """A plan against an ensemble. Every array has one entry for each precinct."""

    value: Floats
    average: Floats
    sd: Floats
    contrast: Floats
    z: Floats
    p: Floats
    q: Floats
    pi0: float

    def select(self, level: float) -> Booleans:
        """The precincts with q ≤ `level`."""
        return select(self.q, float(as_levels(level)))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each precinct, indexed by its ID if the plans were read against a map."""
        import pandas as pd

        names = [field.name for field in fields(self) if field.name != "pi0"]
        return pd.DataFrame({name: vars(self)[name] for name in names}, index=self._ids)

    @cached_property
    def warnings(self) -> list[str]:
        """The workflow's reasons for doubt, at 1% and 5%. They take a few more passes to find."""
        find = vars(self).pop("_find_warnings", list)
        return find()

    def __repr__(self) -> str:
        counts = [f"{self.select(level).sum():,} at {percent(level)}" for level in DEFAULT_LEVELS]
        lines = [
            f"Projective test of {count(len(self.q), 'precinct')}",
            f"selected: {', '.join(counts)} (pi0 = {self.pi0:.3g})",
            f"contrast: {self.contrast.min():+.3g} to {self.contrast.max():+.3g}",
        ]
        if self.warnings:
            lines.append(f"fragile: {count(len(self.warnings), 'warning')}, in .warnings")
        return "\n  ".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the warnings, rather than the ensemble that they are found from."""
        return {"warnings": self.warnings} | vars(self)

    _ids: ClassVar[Any] = None  # not a field, so that the fields stay as they were released

    def _knowing(self, ids: Any, find_warnings: Callable[[], list[str]]) -> Self:
        vars(self).update(_ids=ids, _find_warnings=find_warnings)
        return self
