"""Knowing which precinct each entry of an array is for, so that no reordering goes unseen."""

import weakref
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from projavg._model.cells import natural_order
from projavg._model.messages import InputError

A = TypeVar("A", bound=np.ndarray)

# The arrays that we hand out are plain ones, so the maps that they follow are noted here.
_MAP_OF: dict[int, pd.Index] = {}


def following(index: pd.Index, array: A) -> A:
    _MAP_OF[id(array)] = index
    weakref.finalize(array, _MAP_OF.pop, id(array), None)
    return array


def map_of(given: Any) -> pd.Index | None:
    """The IDs that an array of ours follows, or some of its rows do."""
    if not isinstance(given, np.ndarray):
        return None
    whole = given.base
    if isinstance(whole, np.ndarray) and id(given) not in _MAP_OF:
        is_rows = given.shape[-1:] == whole.shape[-1:] and given.strides[-1:] == whole.strides[-1:]
        return _MAP_OF.get(id(whole)) if is_rows else None
    return _MAP_OF.get(id(given))


def check_order(known: pd.Index | None, index: pd.Index, name: str) -> None:
    is_same_map = known is not None and len(known) == len(index) and index.isin(known).all()
    if is_same_map and not index.equals(known):
        raise InputError(
            f"`{name}` was read with the map's rows in another order. Sort the map first, and then "
            "read every plan against it."
        )


def in_map_order(given: Any, index: pd.Index, name: str) -> Any:
    """A Series says which precinct each entry is for, and is matched by that."""
    check_order(map_of(given), index, name)
    if not isinstance(given, pd.Series) or given.index.equals(index):
        return given
    if len(given) == len(index) and given.index.is_unique and index.isin(given.index).all():
        return given.reindex(index)
    if given.index.equals(pd.RangeIndex(len(given))):
        return given.to_numpy()
    raise InputError(
        f"`{name}` is a Series whose index cannot be matched to the precincts. If it is in the "
        f"map's order, give `{name}.to_numpy()`."
    )


def in_district_order(given: Any, name: str) -> Any:
    """Districts are numbered in the order of their labels."""
    if not isinstance(given, pd.Series):
        return given
    labels = [str(label) for label in given.index]
    if given.index.is_unique and pd.api.types.is_numeric_dtype(given.index):
        return given.sort_index()
    if given.index.is_unique and labels == sorted(labels, key=natural_order):
        return given
    raise InputError(
        f"`{name}` is a Series whose index cannot be matched to the districts. Index it by the "
        f"plan's numbers, or if it is in their order, give `{name}.to_numpy()`."
    )
