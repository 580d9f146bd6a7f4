"""Areas and shared boundary lengths, measured once so that no district need be dissolved."""

import numpy as np
import shapely

from projavg._model import geometry
from projavg._model.messages import log, progress
from projavg._model.precincts import Precincts
from projavg._model.records import Boundaries

_PAIRS_PER_BATCH = 20_000


def measure_boundaries(precincts: Precincts) -> Boundaries:
    shapes = precincts.shapes
    flatten = geometry.flattener(shapes, precincts.facts.crs)
    pairs = shapely.STRtree(shapes).query(shapes, predicate="intersects").T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    pairs = pairs[np.lexsort(pairs.T[::-1])]

    # Intersect in the file's own coordinates: projecting would pull shared lines slightly apart.
    rings, shared = shapely.boundary(shapes), np.zeros(len(pairs))
    starts = range(0, len(pairs), _PAIRS_PER_BATCH)
    for start in progress(starts, "Batches of neighbours", len(starts)):
        batch = slice(start, start + _PAIRS_PER_BATCH)
        shared[batch] = shapely.length(flatten(shapely.intersection(*rings[pairs[batch].T])))

    flat = flatten(shapes)
    perimeter = shapely.length(flat)
    inner = np.bincount(pairs.ravel(), np.repeat(shared, 2), len(shapes))
    outer = np.where(perimeter - inner > 1e-9 * perimeter, perimeter - inner, 0.0)
    _warn_of_loose_fit(precincts, outer.sum(), perimeter.sum())
    return Boundaries(shapely.area(flat), outer, pairs[shared > 0], shared[shared > 0])


def _warn_of_loose_fit(precincts: Precincts, unshared: float, total: float) -> None:
    """Gaps and overlaps leave boundary unshared, which would count as district perimeter."""
    shapes = precincts.shapes
    if shapely.coverage_is_valid(shapes):
        return
    flatten = geometry.flattener(shapes, precincts.facts.crs)
    misfit = shapely.length(flatten(shapely.coverage_invalid_edges(shapes)))
    parts = shapely.get_parts(shapely.union_all(shapes))
    outline = shapely.length(flatten(shapely.get_exterior_ring(parts))).sum()
    if unshared > 1.01 * outline:
        log.warning(
            f"The polygons of {precincts.named(np.flatnonzero(misfit))} overlap their neighbours' "
            f"or leave gaps: {(unshared - outline) / total:.1%} of all boundary is inland yet "
            "shared with no neighbour. Polsby-Popper scores will be too low, and sampling may miss "
            "neighbours. Mend the map first, for instance with maup's smart_repair."
        )
