"""A `redist_plans` object: a data frame of districts, with the plan matrix as an attribute."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from projavg._model import limits
from projavg._model.cells import as_texts
from projavg._model.messages import InputError, log, progress, quoted
from projavg._read.ensembles.source import Draw, Source
from projavg._read.r_objects import RValue, read_r_object


def read_redist_plans(source: Source) -> Iterator[Draw]:
    path = source.path
    data = read_r_object(path, "redist_plans", source.spec.name, "`name` under `ensemble:`")
    if "plans" not in data.attributes or "dim" not in data.attributes["plans"].attributes:
        raise InputError(f"{path} has lost its plan matrix. Save the redist_plans object whole.")
    matrix = data.attributes["plans"]
    precincts, plans = matrix.attributes["dim"].array.tolist()
    dimension_names = matrix.attributes["dimnames"].items if "dimnames" in matrix.attributes else []
    references = (dimension_names[1].texts if dimension_names else []) or [None] * plans
    limits.at_most(sum(not name for name in references), limits.PLANS, "plans", path)
    positions = source.positions(precincts)
    if "prec_pop" in data.attributes:
        _confirm_order(source, data.attributes["prec_pop"].array[positions])

    draws, chains = _draws_and_chains(data, plans, source)
    # redist keeps the importance weights after resampling, when they no longer apply.
    flag = data.attributes["resampled"].array.tolist() if "resampled" in data.attributes else []
    weights = data.attributes["wgt"].array if "wgt" in data.attributes else np.empty(0)
    if flag == [1] or not len(weights):
        weights = np.ones(plans)
    if len(weights) != plans:
        raise InputError(f"{path} has {len(weights):,} weights for {plans:,} plans. Save it again.")
    for i, plan in enumerate(progress(matrix.array.reshape(plans, precincts), "Plans", plans)):
        name = references[i]
        yield Draw(plan[positions], name or draws[i], weights[i], chains[i], bool(name))


def _draws_and_chains(data: RValue, plans: int, source: Source) -> tuple[list[str], list[str]]:
    """The name and chain of each column of the matrix."""
    rows = data.frame
    if {"draw", "district"} <= set(rows):
        keys = rows.reindex(columns=["draw", "chain"]).drop_duplicates()
        levels = data.named_items["draw"].texts_of("levels")
        if len(keys) == plans:
            if levels and keys["draw"].is_unique:  # the rows may have been sorted since
                keys = keys.iloc[np.argsort(pd.Index(levels).get_indexer(keys["draw"]))]
            source.district_rows = rows
            return as_texts(keys["draw"]), as_texts(keys["chain"])
    log.warning(
        f"The rows of {source.path.name} do not describe the plans in its matrix, so its chains "
        "and district statistics were not used."
    )
    return [str(i + 1) for i in range(plans)], [""] * plans


def _confirm_order(source: Source, stored: np.ndarray) -> None:
    precincts = source.precincts
    if (population := precincts.population) is None:
        return
    differs = np.flatnonzero(np.abs(stored - population) > 0.5)
    if len(differs):
        raise InputError(
            f"{source.path} stores precinct populations that differ from the map's column "
            f"{quoted(precincts.facts.population)} for {precincts.named(differs)}. The map's rows "
            "are in another order, or it is another map: use the one that the plans were drawn "
            "on. If they were balanced on another column, name it with `population` under `map:`."
        )
    source.order_confirmed = True
    log.info(f"The precinct populations stored in {source.path.name} match the map's, row by row.")
