"""Reading maps, ensembles and plans into data frames and arrays."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from projavg._model.arrays import Integers, label_type
from projavg._model.messages import InputError
from projavg._model.schema import validate
from projavg._model.study_spec import CompareSpec, EnsembleSpec, MapSpec, TextSpec
from projavg._notebook.frames import as_frame, as_precincts, text_of
from projavg._read.ensembles.importing import collect, import_ensemble
from projavg._read.ensembles.source import Draw, Source
from projavg._read.labels import Labeller, in_label_order
from projavg._read.maps.graphs import DualGraph
from projavg._read.maps.importing import import_map
from projavg._read.plans.compared import read_compared_plan

File = str | os.PathLike[str]


@dataclass(frozen=True)
class Ensemble:
    """`plans` is n × V, in the map's row order. The stored `references` are not among them."""

    plans: Integers
    chains: Integers
    references: dict[str, Integers]


def read_map(
    path: File,
    id: str | None = None,
    *,
    join: File | Sequence[File] = (),
    population: str | None = None,
    layer: str | None = None,
    crs: str | None = None,
    polygons: bool | None = None,
    drop: str | Sequence[str] = (),
    drop_empty: bool = False,
    missing: str = "stop",
    extra_ids: str = "stop",
    text: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """A row for each precinct, indexed by its ID: a GeoDataFrame if the file has polygons.

    The options mean what they do under `map:` and `text:` in a study file. The frame remembers
    them, for the files that are read against it.
    """
    options = {
        "path": os.fspath(path),
        "id": id,
        "join": _files(join),
        "population": population,
        "layer": layer,
        "crs": crs,
        "polygons": polygons,
        "drop": drop if isinstance(drop, str) else list(drop),
        "drop_empty": drop_empty,
        "missing": missing,
        "extra_ids": extra_ids,
    }
    spec = validate(MapSpec, options, lambda _: "read_map")
    text_spec = validate(TextSpec, text or {}, lambda _: "read_map")
    return as_frame(import_map(spec, text_spec), text_spec)


def read_ensemble(
    source: File | Sequence[File] | Iterable[Any],
    precincts: pd.DataFrame,
    *,
    graph: File | None = None,
    name: str | None = None,
    burn_in: int = 0,
    thin: int = 1,
    weights: str = "auto",
    layout: str | None = None,
    units: Sequence[str] = (),
    seed: int = 2024,
) -> Ensemble:
    """Read a file, a file for each chain, or GerryChain partitions (a list, or a running chain).

    The options mean what they do under `ensemble:` in a study file.
    """
    if isinstance(source, pd.DataFrame):
        raise InputError("Save the table as CSV or Parquet, and give `read_ensemble` the file.")
    items = iter([source] if isinstance(source, str | os.PathLike) else source)
    if (first := next(items, None)) is None:
        raise InputError("The ensemble is empty. Give a file, or some GerryChain partitions.")
    from_files = isinstance(first, str | os.PathLike)
    options = {
        "path": _files([first, *items]) if from_files else "the list of partitions",
        "graph": graph and os.fspath(graph),
        "name": name,
        "burn_in": burn_in,
        "thin": thin,
        "weights": weights,
        "layout": layout,
        "units": list(units),
    }
    spec = validate(EnsembleSpec, options, lambda _: "read_ensemble")
    table = as_precincts(precincts)
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder, "plans.npy")
        if from_files:
            facts, _ = import_ensemble(spec, table, matrix, text=text_of(precincts), seed=seed)
        else:
            holder = Source(Path(spec.path[0]), table, spec, TextSpec())
            facts, _ = collect([(holder, _partitions(chain([first], items), holder))], matrix, seed)
        plans = np.load(matrix)
    stored = {key: own for key, own in facts.references.items() if "plan" in own}
    references = {
        key: _compact(*in_label_order(own["plan"], own["labels"])) for key, own in stored.items()
    }
    return Ensemble(plans, facts.chains, references)


def read_plan(source: File | Mapping[Any, Any] | Any, precincts: pd.DataFrame) -> Integers:
    """One plan, from a column's name, an assignment file, a dict by ID or a GerryChain partition.

    Districts are numbered from 0 in the order of their labels.
    """
    table = as_precincts(precincts)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        is_file = name not in table.table and bool(Path(name).suffix or Path(name).exists())
        spec = CompareSpec(name=name, path=name if is_file else None)
        return _compact(*read_compared_plan(spec, table, {}, text_of(precincts)))
    if isinstance(source, Mapping | pd.Series):
        by_id = dict(source.items())
        labels = np.fromiter(by_id.values(), object)[table.index.rows_for(list(by_id), "The plan")]
    else:
        holder = Source(Path("the partition"), table, EnsembleSpec(path=["-"]), TextSpec())
        labels = next(_partitions([source], holder)).labels
    return _compact(*in_label_order(*Labeller(table).encode(labels, "The plan")))


def _files(given: Any) -> list[str]:
    return [
        os.fspath(path) for path in ([given] if isinstance(given, str | os.PathLike) else given)
    ]


def _compact(plan: Integers, labels: list[str]) -> Integers:
    return plan.astype(label_type(len(labels)))


def _partitions(partitions: Iterable[Any], source: Source) -> Iterator[Draw]:
    """Partitions are matched to the map through their graph, by an ID attribute or node name."""
    graph, nodes = None, []
    for number, partition in enumerate(partitions, 1):
        if not (hasattr(partition, "assignment") and hasattr(partition, "graph")):
            raise InputError(
                "Expected a file or a GerryChain partition, but found a "
                f"{type(partition).__name__}. A matrix of labels from 0 can go straight to `score` "
                "and `projective_test`."
            )
        if partition.graph is not graph:
            graph = partition.graph
            nodes = sorted(graph.node_indices)
            name_of = graph.original_nx_node_id_for_internal_node_id
            rows = [{"id": name_of(node), **graph.node_data(node)} for node in nodes]
            table = pd.DataFrame(rows, dtype=object).drop(columns="geometry", errors="ignore")
            table = table[[c for c in table if isinstance(c, str) and not c.startswith("__")]]
            source.use_graph(
                DualGraph(table.map(str), np.empty((0, 2), int)), "the partitions' graph"
            )
        assignment = partition.assignment.mapping
        labels = np.fromiter((assignment.get(node) for node in nodes), object)
        yield Draw(labels[source.positions(len(nodes))], str(number))
