"""Filling in the report's template."""

import csv
from pathlib import Path, PurePath
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from projavg._model.choices import CHECKS
from projavg._model.messages import count, percent, plural
from projavg._model.wording import ALTERNATIVE_NAMES, PROCEDURE_NAMES
from projavg._present.report.contents import Contents
from projavg._present.report.payload import payload
from projavg._present.sentences import grouped_cautions, signed

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = "data map labels viewer choices histogram details search export explorer lineup"
_CHART_REACH = 0.2


def render_report(contents: Contents) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "percent": percent,
        "counted": count,
        "plural": plural,
        "signed": signed,
        "base_name": lambda path: PurePath(path).name,
    }
    environment.globals |= {"enumerate": enumerate, "zip": zip}
    technical = {caution["text"] for caution in contents.assessment.cautions}
    return environment.get_template("report.html").render(
        **vars(contents),
        contents=contents,
        narrator=contents.narrator,
        cautions=grouped_cautions(contents.assessment, contents.wording),
        data_warnings=[text for text in contents.provenance["warnings"] if text not in technical],
        charts=[_false_alarm_chart(contents, s) for s in range(len(contents.wording.statistics))],
        replication_rows=[row for path in contents.replication for row in _rows(path)],
        procedures=PROCEDURE_NAMES,
        alternative=ALTERNATIVE_NAMES[contents.provenance["settings"]["alternative"]],
        data=payload(contents),
        styles=_asset("report.css") + _asset("print.css"),
        script=Markup("\n").join(_asset(f"{name}.js") for name in _SCRIPTS.split()),
    )


def summarise(contents: Contents) -> dict[str, Any]:
    """The report's first screen, for the terminal."""
    narrator = contents.narrator
    return {
        "title": contents.wording.title,
        "plans": [
            {"heading": narrator.heading(k), "paragraphs": list(narrator.paragraphs(k).values())}
            for k in range(len(contents.wording.plans))
        ],
        "cautions": grouped_cautions(contents.assessment, contents.wording),
        "grouped": [caution["text"] for caution in contents.assessment.cautions],
    }


def _asset(name: str) -> Markup:
    return Markup((_ASSETS / name).read_text("utf-8"))


def _false_alarm_chart(contents: Contents, s: int) -> dict[str, Any]:
    validation = contents.validation
    shown = validation.levels <= _CHART_REACH
    levels, fwer = validation.levels[shown], validation.fwer[contents.selection.procedure]
    curves = {"nominal": levels} | {check: fwer[check][s, shown] for check in CHECKS}
    top = np.ceil(10 * np.max(list(curves.values())) - 1e-9) / 10

    def points(rates: Any) -> str:
        xs, ys = 100 * levels / _CHART_REACH, 100 - 100 * rates / top
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))

    lines = {name: points(rates) for name, rates in curves.items()}
    return {"lines": lines, "reach": _CHART_REACH, "top": top}


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
