"""The numbers that the report's script needs."""

from dataclasses import asdict
from typing import Any

import numpy as np

from projavg._model.arrays import Floats, Integers
from projavg._model.choices import OWN_DISTRICTS
from projavg._model.messages import plural
from projavg._model.wording import county_name
from projavg._present.figures.scales import Scale, contrast_scale, value_scale, z_scale
from projavg._present.report.contents import Contents
from projavg._present.report.map_payload import map_payload
from projavg._present.report.packing import Packer

_SLIDER_STOPS = np.concatenate(
    [np.arange(1, 10) / 1000, np.arange(2, 40) / 200, np.arange(4, 21) / 20]
)
_FEW_RESULTS = 45_000
_REGIONAL = ("value", "average", "sd", "contrast", "z", "p", "q", "q_bh")


def payload(contents: Contents) -> dict[str, Any]:
    wording, compared, roster = contents.wording, contents.compared, contents.roster
    pack = Packer(len(roster.ids) * len(wording.statistics) * len(wording.plans) > _FEW_RESULTS)
    piece_of, firsts = _pieces(contents)
    counties = [name and county_name(name) for name in roster.counties or []]
    plans = zip(compared.names, wording.plans, compared.labels, compared.plans, strict=True)
    return {
        "title": wording.title,
        "credit": contents.credit,
        "unit": wording.unit,
        "units": plural(wording.unit),
        "alternative": contents.provenance["settings"]["alternative"],
        "levels": np.union1d(_SLIDER_STOPS, contents.assessment.levels).tolist(),
        "level": contents.selection.level,
        "pieces": len(firsts),
        "precincts": _precincts(contents, pack) if contents.shows_precincts else None,
        "counties": pack.texts([counties[v] for v in firsts]) if counties else None,
        "plans": [
            {"name": name, "label": label, "labels": labels, "districts": pack(plan[firsts], "u2")}
            for name, label, labels, plan in plans
        ],
        "statistics": [
            _statistic(contents, s, firsts, pack) for s in range(len(wording.statistics))
        ],
        "map": contents.shapes and map_payload(contents, piece_of, firsts, pack),
        "lineup": _lineup(contents, pack) if contents.shapes and contents.shows_precincts else None,
    }


def _pieces(contents: Contents) -> tuple[Integers, Integers]:
    """What the map is drawn from: precincts or, if they are too many, the pieces that districts
    and regions cut each other into. Returns each precinct's piece, and a precinct of each."""
    if contents.shows_precincts:
        every = np.arange(len(contents.roster.ids))
        return every, every
    groups = [*contents.compared.plans]
    groups += [own["region_of"] for each in contents.groupings.regions.values() for own in each]
    if contents.roster.counties:
        groups.append(np.unique(contents.roster.counties, return_inverse=True)[1])
    _, firsts, piece_of = np.unique(groups, axis=1, return_index=True, return_inverse=True)
    return piece_of, firsts


def _precincts(contents: Contents, pack: Packer) -> dict[str, Any]:
    roster = contents.roster
    return {
        "ids": roster.ids,
        "names": [pack.texts(column) for column in roster.names.values()],
        "population": None if roster.population is None else pack(roster.population, "f8"),
    }


def _statistic(contents: Contents, s: int, firsts: Integers, pack: Packer) -> dict[str, Any]:
    statistic, projection = contents.wording.statistics[s], contents.projection
    about = {
        "name": statistic.name,
        "label": statistic.label,
        "percent": statistic.percent,
        "scales": {
            "average": _scale(value_scale(statistic, projection.average[s], "average")),
            "z": _scale(z_scale(statistic)),
        },
        "regionOf": {
            by: pack(each[s]["region_of"][firsts], "i4")
            for by, each in contents.groupings.regions.items()
        },
        "plans": [_test(contents, s, k, pack) for k in range(len(contents.wording.plans))],
    }
    if not contents.shows_precincts:
        return about
    counts = projection.histograms[s]
    return about | {
        "average": pack(projection.average[s], "f4"),
        "sd": pack(projection.sd[s], "f4"),
        "least": pack(projection.least[s], "f4"),
        "greatest": pack(projection.greatest[s], "f4"),
        "histograms": pack(np.ceil(60 * counts / counts.max(axis=1, keepdims=True)), "u1"),
    }


def _test(contents: Contents, s: int, k: int, pack: Packer) -> dict[str, Any]:
    statistic, contrasts = contents.wording.statistics[s], contents.contrasts
    regions = {}
    for by in (OWN_DISTRICTS, *contents.groupings.regions):
        entry = contents.regions.entries[
            contents.regions.find(statistic.name, contents.compared.names[k], by)
        ]
        regions[by] = {"names": entry["region"]} | {
            key: pack(entry[key], "f8") for key in _REGIONAL
        }
    # One scale for all the plans, so that switching between them compares like with like.
    scale = contrast_scale(statistic, contrasts.contrast[s, : len(contents.wording.plans)])
    about = {"scale": _scale(scale), "regions": regions}
    if not contents.shows_precincts:
        return about
    return about | {
        "value": pack(contrasts.value[s, k], "f4"),
        "contrast": pack(contrasts.contrast[s, k], "f4"),
        "z": pack(contrasts.z[s, k], "f4"),
        "p": pack(contents.tests.p[s, k], "f4"),
        # Whole, so that the slider's count is exactly that of the tables.
        "q": {name: pack(q[s, k], "f8") for name, q in contents.q_values.by_procedure.items()},
    }


def _lineup(contents: Contents, pack: Packer) -> dict[str, Any]:
    plans, statistic = len(contents.wording.plans), contents.wording.statistics[0]
    contrasts: Floats = contents.contrasts.contrast[0]
    lineups = (contrasts[contents.examples.lineup(k, plans)] for k in range(plans))
    return {
        "place": contents.examples.place,
        "draws": [pack(row, "f4") for row in contrasts[plans:]],
        "scales": [_scale(contrast_scale(statistic, own, "lineup")) for own in lineups],
    }


def _scale(scale: Scale) -> dict[str, Any]:
    return asdict(scale) | {"ticks": [[float(at), label] for at, label in scale.ticks.items()]}
