"""A study: its checked file, and what follows from it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from projavg._model.formula import POLSBY_POPPER, parse_formula
from projavg._model.settings import Settings
from projavg._model.study_spec import StudySpec


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed package, or the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def built_in(name: str) -> Path:
    return workflow_root() / "workflow" / "studies" / f"{name}.yaml"


@dataclass(frozen=True)
class Study:
    """A checked study file, its paths made relative to the working folder."""

    name: str
    source: Path
    spec: StudySpec
    polygons: bool
    alarm_files: list[str]

    @property
    def title(self) -> str:
        return self.spec.title or self.name

    @property
    def plan_names(self) -> list[str]:
        return [plan.name for plan in self.spec.compare]

    @property
    def map_files(self) -> list[str]:
        """The map and its joined tables, and the files that make up a shapefile."""
        path = Path(self.spec.map.path)
        suffixes = (".dbf", ".shx", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
        parts = [str(part) for part in map(path.with_suffix, suffixes) if part.exists()]
        return [self.spec.map.path, *parts, *(table.path for table in self.spec.map.join)]

    @property
    def ensemble_files(self) -> list[str]:
        ensemble = self.spec.ensemble
        return [path for path in (*ensemble.path, ensemble.stats, ensemble.graph) if path]

    @property
    def plan_files(self) -> list[str]:
        return [plan.path for plan in self.spec.compare if plan.path]

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(self.map_files + self.ensemble_files + self.plan_files))

    @property
    def measures_compactness(self) -> bool:
        formulas = (parse_formula(statistic.formula) for statistic in self.spec.statistics.values())
        return self.polygons and any(POLSBY_POPPER in formula.names for formula in formulas)

    @property
    def is_papers(self) -> bool:
        return self.source == built_in("oregon")

    @property
    def to_fetch(self) -> list[Path]:
        return [path for path in map(Path, self.alarm_files) if not path.exists()]

    @property
    def reference_names(self) -> list[str]:
        """Names that mark a plan in the ensemble's files as compared, and so not as sampled."""
        return [p.name for p in self.spec.compare if not (p.path and p.name.isdecimal())]

    @property
    def sampled_chains(self) -> range:
        return range(1, sample.chains + 1 if (sample := self.spec.ensemble.sample) else 1)

    @property
    def stages_with_notes(self) -> list[str]:
        measured = self.measures_compactness or (self.polygons and bool(self.sampled_chains))
        return [
            "import_map",
            *["measure_boundaries"] * measured,
            *(f"sample_{chain}" for chain in self.sampled_chains),
            "import_ensemble",
            "import_compared_plans",
            "score_districts",
            "aggregate_regions",
            "assess_findings",
        ]

    def statistics(self, *keys: str) -> dict[str, dict[str, Any]]:
        specs = self.spec.statistics.items()
        return {name: statistic.model_dump(include=set(keys)) for name, statistic in specs}

    def describe(self, settings: Settings) -> dict[str, Any]:
        """Every setting that bears on this study's results."""
        shared = settings.model_dump(include={"levels", "procedure", "alternative", "seed"})
        return {
            "study": self.name,
            "settings": shared,
            "study_file": self.spec.model_dump(mode="json"),
        }
