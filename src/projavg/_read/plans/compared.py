"""The plans under study: map columns, an ensemble's reference plans, or assignment files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projavg._model import column_names
from projavg._model.arrays import Integers
from projavg._model.ids import UNKNOWN
from projavg._model.messages import InputError, count, first_few, log, quoted, resolve, suggest
from projavg._model.precincts import Precincts
from projavg._model.records import ComparedPlans, EnsembleFacts
from projavg._model.study_spec import CompareSpec, TextSpec
from projavg._read.labels import Labeller, in_label_order
from projavg._read.text.json_text import load_json
from projavg._read.text.sniffing import kind_of
from projavg._read.text.tables import is_unnamed, read_table

_LEAST_DISTRICT = 0.2  # of an equal share


def import_compared_plans(
    specs: Sequence[CompareSpec], precincts: Precincts, ensemble: EnsembleFacts, text: TextSpec
) -> ComparedPlans:
    plans, labels, stored_as = [], [], []
    for spec in specs:
        plan, own = read_compared_plan(spec, precincts, ensemble.references, text)
        if ensemble.districts not in (0, len(own)):  # zero: the ensemble could not be read
            _refuse_stray_labels(spec, plan, own, ensemble.districts, precincts)
            log.warning(
                f"{quoted(spec.name)} has {count(len(own), 'district')} ({first_few(own, 20)}), "
                f"but the ensemble's plans have {ensemble.districts}. It cannot have been drawn as "
                "they were, so a selection may only reflect the different size of its districts."
            )
        stored_as.append(_stored_as(spec.name, plan, own, ensemble.references))
        plans.append(plan)
        labels.append(own)
    return ComparedPlans(
        [spec.name for spec in specs], np.array(plans, np.uint16), labels, stored_as
    )


def _refuse_stray_labels(
    spec: CompareSpec, plan: Integers, labels: list[str], districts: int, precincts: Precincts
) -> None:
    """An extra district with hardly anyone in it is a slip of the keys, or a code for water."""
    sizes = np.bincount(plan, precincts.population)
    strays = np.flatnonzero(sizes < _LEAST_DISTRICT * sizes.sum() / len(sizes))
    if len(strays) and len(labels) > districts:
        raise InputError(
            f"{spec.path or quoted(spec.name)} has {len(labels)} districts where the ensemble has "
            f"{districts}, and {first_few(labels[j] for j in strays)} cannot be one: it holds only "
            f"{precincts.named(np.flatnonzero(np.isin(plan, strays)))}. Correct the label, or "
            "leave them out with `drop` or `drop_empty: true` under `map:`."
        )


def read_compared_plan(
    spec: CompareSpec, precincts: Precincts, references: dict[str, Any], text: TextSpec
) -> tuple[Integers, list[str]]:
    """The plan numbered from 0, and the user's own label for each district."""
    labeller = Labeller(precincts)
    if spec.path:
        encoded = labeller.encode(read_assignment(Path(spec.path), precincts, text), spec.path)
    elif (column := resolve(spec.name, [*precincts.table, *references])) in precincts.table:
        source = precincts.facts.origins.get(column, precincts.facts.source)
        where = f"{source}, column {quoted(column)},"
        encoded = labeller.encode(precincts.table[column].to_numpy(object), where)
    elif (reference := references.get(column)) is not None:
        if "problem" in reference:
            raise InputError(reference["problem"])
        encoded = reference["plan"], reference["labels"]
    else:
        raise InputError(
            f"`compare` names {quoted(spec.name)}, which is not a column of "
            f"{precincts.facts.source}, a reference plan in the ensemble, or a file. "
            + suggest(spec.name, [*references, *precincts.table])
        )
    return in_label_order(*encoded)


def read_assignment(path: Path, precincts: Precincts, text: TextSpec) -> NDArray[Any]:
    """The file's label for each precinct. The file need not have a heading."""
    index, kind = precincts.index, kind_of(path)
    if kind == "json":
        data = load_json(path, text.encoding)
        by_id = data.get("assignment", data.get("plan", data)) if isinstance(data, dict) else None
        if not isinstance(by_id, dict):
            raise InputError(f"{path} must map each precinct ID to its district.")
        return np.fromiter(by_id.values(), object)[index.rows_for(list(by_id), str(path))]

    table = read_table(path, text, header=False).frame
    if kind == "table":
        if len(table) == 1:
            raise InputError(f"{path} has only one row. It needs one for each precinct.")
        first = [cell.strip() for cell in table.iloc[0]]
        best = index.best_columns(table)
        if not any(index.find(first[int(column)]) != UNKNOWN for column in best):
            table = table.iloc[1:]
            table.columns = [f"{n} {i}" if n and n in first[:i] else n for i, n in enumerate(first)]
            table = table.loc[:, [not is_unnamed(n) or len(first) == 2 for n in table.columns]]
    key = index.id_column(table, precincts.facts.id_column, str(path))
    others = [name for name in table if name != key]
    district = others[0] if len(others) == 1 else None
    if (
        district is None
        and len(named := column_names.find_columns(others, column_names.DISTRICT)) == 1
    ):
        district = named[0]
    if district is None:
        raise InputError(
            f"{path} needs a column of IDs and one of districts, but has {first_few(table, 10)}. "
            "Keep just those two, or call the right one `district`."
        )
    return table[district].to_numpy(object)[index.rows_for(table[key].tolist(), str(path))]


def _stored_as(
    name: str, plan: Integers, labels: list[str], references: dict[str, Any]
) -> dict[str, Any] | None:
    """The name and labels under which the ensemble's statistics would list this plan."""
    firsts = np.unique(plan, return_index=True)[1]
    for stored in sorted(references, key=lambda other: other != name):
        if (theirs := references[stored].get("plan")) is not None:
            renumbering = theirs[firsts]
            if len(set(renumbering)) == len(firsts) and (renumbering[plan] == theirs).all():
                return {
                    "draw": stored,
                    "labels": [references[stored]["labels"][i] for i in renumbering],
                }
    if name in references:
        log.warning(
            f"The ensemble's reference plan {quoted(name)} is not the same plan as the "
            f"{quoted(name)} that this study compares. Its stored statistics were not used."
        )
        return None
    return {"draw": name, "labels": labels}
