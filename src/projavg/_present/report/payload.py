"""The numbers that the report's script needs, with arrays packed as base64."""

import base64
from typing import Any

import numpy as np

from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.records import Shapes
from projavg._present.figures.scales import Scale, contrast_scale, value_scale, z_scale
from projavg._present.report.findings import headline_level

_GRID = 65_535
_SLIDER_STOPS = np.concatenate(
    [np.arange(1, 10) / 1000, np.arange(2, 40) / 200, np.arange(4, 21) / 20]
)


def payload(results: Results) -> dict[str, Any]:
    compared = results.compared
    return {
        "ids": results.precincts.ids,
        "population": None
        if (people := results.precincts.population) is None
        else _pack(people, "f8"),
        "plans": [
            {"name": n, "labels": own}
            for n, own in zip(compared.names, compared.labels, strict=True)
        ],
        "assignments": [
            _pack(results.assignment(row), "u2") for row in range(results.tests.p.shape[1])
        ],
        "statistics": [_statistic(results, s) for s in range(len(results.statistics))],
        "lineups": [_lineup(results, k) for k in range(len(compared.names))],
        "drawContrasts": [
            _pack(row, "f4") for row in results.contrasts.contrast[0, len(compared.names) :]
        ],
        "levels": np.union1d(_SLIDER_STOPS, results.levels).tolist(),
        "level": headline_level(results),
        "shapes": _shapes(results.shapes) if results.has("shapes") else None,
    }


def _statistic(results: Results, s: int) -> dict[str, Any]:
    statistic, projection, contrasts = results.statistics[s], results.projection, results.contrasts
    return {
        "label": statistic.label,
        "percent": statistic.percent,
        **{
            key: _pack(getattr(projection, key)[s], "f4")
            for key in ("average", "sd", "least", "greatest")
        },
        "histograms": _pack(
            projection.histograms[s], "u2" if len(results.ensemble.chains) < 2**16 else "u4"
        ),
        "scales": {
            "average": _scale(value_scale(statistic, projection.average[s], "average")),
            "z": _scale(z_scale(statistic)),
        },
        "plans": [
            {
                **{
                    key: _pack(getattr(contrasts, key)[s, k], "f4")
                    for key in ("value", "contrast", "z")
                },
                "p": _pack(results.tests.p[s, k], "f4"),
                # Whole, so that the slider's count is exactly that of the tables.
                "q": {
                    key: _pack(results.q_values.by_procedure[key][s, k], "f8")
                    for key in fdr.PROCEDURES
                },
                "scale": _scale(contrast_scale(statistic, contrasts.contrast[s, k])),
            }
            for k in range(len(results.compared.names))
        ],
    }


def _lineup(results: Results, k: int) -> dict[str, Any]:
    rows = results.lineup(k)
    scale = contrast_scale(results.statistics[0], results.contrasts.contrast[0, rows], "lineup")
    return {"rows": rows, "scale": _scale(scale)}


def _scale(scale: Scale) -> dict[str, Any]:
    ticks = [[float(at), label] for at, label in scale.ticks.items()]
    return {
        "colours": scale.colours,
        "low": scale.low,
        "high": scale.high,
        "ticks": ticks,
        "label": scale.label,
    }


def _shapes(shapes: Shapes) -> dict[str, Any]:
    west, south, east, north = shapes.bounds
    unit = max(east - west, north - south) / _GRID

    def on_grid(points: Any) -> Any:
        return np.round((points - (west, north)) * (1, -1) / unit).clip(0, _GRID)

    return {
        "size": [(east - west) / unit, (north - south) / unit],
        "vertices": _pack(on_grid(shapes.vertices), "u2"),
        "ringStarts": _pack(np.append(shapes.ring_starts, len(shapes.vertices)), "u4"),
        "ringOwners": _pack(shapes.owner[shapes.ring_starts], "u4"),
        "across": _pack(shapes.across, "i2" if len(shapes.centres) < 2**15 else "i4"),
    }


def _pack(array: Any, kind: str) -> dict[str, str]:
    return {
        "packed": kind,
        "bytes": base64.b64encode(np.asarray(array, f"<{kind}").tobytes()).decode(),
    }
