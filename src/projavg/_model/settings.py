"""The keys of `config.yaml`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from projavg._model.choices import DEFAULT_LEVELS, Alternative, Procedure
from projavg._model.schema import Levels, OneOrMore, Strict, validate

Text = Annotated[str, Field(min_length=1)]
Formats = Annotated[
    OneOrMore[Literal["pdf", "png", "svg"]], AfterValidator(lambda given: sorted(set(given)))
]


class Settings(Strict):
    studies: Annotated[OneOrMore[Text], Field(min_length=1)] = ["demo"]
    compare: OneOrMore[Text | dict[str, Any]] = []
    levels: Levels = list(DEFAULT_LEVELS)
    procedure: Procedure = "st"
    alternative: Alternative = "two-sided"
    seed: Annotated[int, Field(ge=0)] = 2024
    figure_formats: Formats = ["pdf", "png"]
    results: Text = "results"
    alarm_dir: Text = "data/alarm"
    alarm_version: Annotated[str, Field(pattern=r"^\d+\.\d+$")] | None = None
    alarm_stats: bool = True
    dataverse_url: Annotated[str, Field(pattern="^https?://")] = "https://dataverse.harvard.edu"


def load_settings(config: Mapping[str, Any]) -> Settings:
    return validate(Settings, dict(config), lambda _: "Configuration")
