"""The keys of `config.yaml`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from projavg._model.schema import Level, OneOrMore, Strict, validate

Text = Annotated[str, Field(min_length=1)]


class Settings(Strict):
    studies: Annotated[OneOrMore[Text], Field(min_length=1)] = ["demo"]
    levels: Annotated[OneOrMore[Level], Field(min_length=1)] = [0.01, 0.05]
    procedure: Literal["st", "bh", "calibrated"] = "st"
    alternative: Literal["two-sided", "greater", "less"] = "two-sided"
    seed: Annotated[int, Field(ge=0)] = 2024
    figure_formats: OneOrMore[Literal["pdf", "png", "svg"]] = ["pdf", "png"]
    results: Text = "results"
    alarm_dir: Text = "data/alarm"
    alarm_version: Annotated[str, Field(pattern=r"^\d+\.\d+$")] = "15.0"
    dataverse_url: Annotated[str, Field(pattern="^https?://")] = "https://dataverse.harvard.edu"

    @field_validator("levels", "figure_formats")
    @classmethod
    def _sorted_once_each(cls, values: list[Any]) -> list[Any]:
        return sorted(set(values))


def load_settings(config: Mapping[str, Any]) -> Settings:
    return validate(Settings, dict(config), lambda _: "Configuration")
