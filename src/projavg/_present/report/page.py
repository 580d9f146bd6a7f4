"""Filling in the report's template."""

import csv
import json
from pathlib import Path, PurePath
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from projavg._analysis.cautions import (
    cautions_about,
    cautions_about_regions,
    is_well_over,
    marked_regions,
    null_rate,
)
from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.messages import count, percent
from projavg._model.statistic import ALTERNATIVE_NAMES, PROCEDURE_NAMES
from projavg._present.report.findings import describe_plan, headline_level
from projavg._present.report.payload import payload

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("data.js", "map.js", "viewer.js", "histogram.js", "explorer.js", "lineup.js")
_CHART_REACH = 0.2


def render_report(results: Results) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "numbered": enumerate,
        "percent": percent,
        "counted": count,
        "base_name": lambda p: PurePath(p).name,
    }
    names = results.compared.names
    provenance = json.loads(Path(results.path("provenance")).read_text("utf-8"))
    validation = [_validation(results, s) for s in range(len(results.statistics))]
    shown_later = {caution for own in validation for caution in own["cautions"]}
    shown_later.update(cautions_about_regions(results))
    return environment.get_template("report.html").render(
        results=results,
        level=headline_level(results),
        findings=[describe_plan(results, k) for k in range(len(names))],
        validation=validation,
        marked_regions=marked_regions,
        replication=_replication(results),
        provenance=provenance,
        data_warnings=[text for text in provenance["warnings"] if text not in shown_later],
        procedures=PROCEDURE_NAMES,
        alternative=ALTERNATIVE_NAMES[results.settings["alternative"]],
        data=payload(results),
        styles=_asset("report.css"),
        script=Markup("\n").join(map(_asset, _SCRIPTS)),
    )


def _asset(name: str) -> Markup:
    return Markup((_ASSETS / name).read_text("utf-8"))


def _validation(results: Results, s: int) -> dict[str, Any]:
    n, checks = len(results.ensemble.chains), ("in_sample", "held_out")

    def cell(procedure: str, check: str, level: float) -> dict[str, Any]:
        rate = null_rate(results, procedure, check, s, level)
        return {"rate": rate, "over": is_well_over(rate, level, n)}

    levels = np.linspace(0, _CHART_REACH, 41)
    curves = {
        check: fdr.fwer(results.validation.least_q["st"][check][s], levels) for check in checks
    }
    top = max(np.ceil(max(curve.max() for curve in curves.values()) * 10) / 10, _CHART_REACH)

    def points(curve: Any) -> str:
        return " ".join(
            f"{100 * x / _CHART_REACH:.1f},{100 - 100 * y / top:.1f}"
            for x, y in zip(levels, curve, strict=True)
        )

    return {
        "rows": [
            {
                "level": level,
                "cells": [cell(p, check, level) for p in ("st", "bh") for check in checks],
            }
            for level in results.levels
        ],
        "lines": {name: points(curve) for name, curve in {"nominal": levels, **curves}.items()},
        "cautions": cautions_about(results, s),
        "reach": _CHART_REACH,
        "top": top,
        "r_hat": float(results.projection.r_hat[s].max()),
    }


def _replication(results: Results) -> list[dict[str, str]]:
    if not results.has("replication"):
        return []
    with Path(results.path("replication")).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
