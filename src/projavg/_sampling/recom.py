"""Sampling plans with GerryChain's ReCom."""

import random
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from projavg._model.arrays import Floats, Integers, label_type
from projavg._model.messages import InputError, import_extra, percent, progress

_TREES_PER_SPLIT = 2_000


@dataclass(frozen=True)
class ReCom:
    """The plans a chain may visit. `edges` joins neighbouring precincts by position."""

    edges: Integers
    population: Floats
    districts: int
    tolerance: float
    counties: Integers | None = None
    county_surcharge: float = 0.5

    def sample(self, plans: int, *, burn_in: int, thin: int, seed: int) -> Integers:
        """Every `thin`th plan after `burn_in` steps from a random start."""
        kept = np.empty((plans, len(self.population)), label_type(self.districts))
        steps = burn_in + plans * thin
        walk = self.walk(random.Random(seed))
        for step in progress(range(1 - burn_in, plans * thin + 1), "ReCom steps", steps):
            plan = next(walk)
            if step > 0 and step % thin == 0:
                kept[step // thin - 1] = plan
        return kept

    def walk(self, rng: random.Random, start: Integers | None = None) -> Iterator[Integers]:
        gerrychain = import_extra("gerrychain", "sample", "Sampling")
        from gerrychain.partition import recursive_tree_part
        from gerrychain.proposals.tree_proposals import MetagraphError, recom
        from gerrychain.tree import (
            BalanceError,
            BipartitionWarning,
            PopulationBalanceError,
            bipartition_tree,
        )

        warnings.simplefilter("ignore", BipartitionWarning)
        graph = gerrychain.Graph.from_networkx(self._graph())
        split = partial(bipartition_tree, max_attempts=_TREES_PER_SPLIT)
        partition: Any
        try:
            if start is None:
                partition = gerrychain.Partition.from_random_assignment(
                    graph,
                    self.districts,
                    self.tolerance,
                    "population",
                    partition_fn=partial(recursive_tree_part, bipartition_tree_fn=split),
                    rng=rng,
                )
            else:
                partition = gerrychain.Partition(graph, dict(enumerate(start.tolist())))
            precincts = range(len(self.population))
            order = [partition.graph.internal_node_id_for_original_nx_node_id(v) for v in precincts]
            by_county = None if self.counties is None else {"county": self.county_surcharge}
            while True:
                partition = recom(
                    partition,
                    "population",
                    self.population.sum() / self.districts,
                    self.tolerance,
                    region_surcharge=by_county,
                    bipartition_tree_fn=partial(split, allow_pair_reselection=True),
                    rng=rng,
                )
                yield partition.assignment_vector[order]
                partition.parent.parent = None  # or the whole walk would stay in memory
        except (RuntimeError, BalanceError, PopulationBalanceError, MetagraphError):
            raise InputError(
                f"ReCom found no way to draw {self.districts} districts within "
                f"{percent(self.tolerance)} of equal population. "
                "Raise `tolerance` under `ensemble: sample:`."
            ) from None

    def _graph(self) -> Any:
        import networkx

        graph: Any = networkx.Graph()
        for precinct, people in enumerate(self.population.tolist()):
            county = 0 if self.counties is None else int(self.counties[precinct])
            graph.add_node(precinct, population=people, county=county)
        graph.add_edges_from(self.edges.tolist())
        return graph
