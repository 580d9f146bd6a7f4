"""Assignment files: a district for each ID, be that a precinct's or a census block's."""

from pathlib import Path

import pandas as pd

from projavg._model import column_names
from projavg._model.column_names import is_unnamed
from projavg._model.ids import UNKNOWN, IdIndex
from projavg._model.messages import InputError, first_few, quoted, resolve, suggest
from projavg._model.study_spec import TextSpec
from projavg._read.text.json_text import load_json
from projavg._read.text.sniffing import kind_of
from projavg._read.text.tables import read_table


def read_listing(path: Path, index: IdIndex, text: TextSpec, most_rows: int) -> pd.DataFrame:
    """A table that need not have a heading, or a JSON object as its two columns."""
    kind = kind_of(path, as_table=True)
    if kind == "json":
        return _from_json(path, text)
    table = read_table(path, text, most_rows, header=False).frame
    if kind != "table":
        return table
    if len(table) == 1:
        raise InputError(f"{path} has only one row. It needs one for each precinct.")
    first = [cell.strip() for cell in table.iloc[0]]
    of_ids = index.best_columns(table.head(len(index.ids) + 1))
    if any(index.find(first[int(column)]) != UNKNOWN for column in of_ids):
        return table
    if not of_ids and any(cell.isdecimal() and len(cell) >= 14 for cell in first):
        return table  # the first row is a block's
    table = table.iloc[1:].reset_index(drop=True)
    table.columns = pd.Index([f"{n} {i}" if n in first[:i] else n for i, n in enumerate(first)])
    return table.loc[:, [not is_unnamed(name) or len(first) == 2 for name in first]]


def district_column(table: pd.DataFrame, key: str, named: str | None, path: Path) -> str:
    others = [name for name in table if name != key]
    if named is not None:
        if resolve(named, others) not in others:
            raise InputError(f"{path} has no column {quoted(named)}. {suggest(named, others)}")
        return resolve(named, others)
    found = others if len(others) == 1 else column_names.find_columns(others, column_names.DISTRICT)
    if len(found) != 1:
        raise InputError(
            f"{path} needs a column of IDs and one of districts, but has {first_few(table, 10)}. "
            "Keep just those two, or name the right one: {path: ..., district: COLUMN}."
        )
    return found[0]


def _from_json(path: Path, text: TextSpec) -> pd.DataFrame:
    data = load_json(path, text.encoding)
    by_id = data.get("assignment", data.get("plan", data)) if isinstance(data, dict) else None
    if not isinstance(by_id, dict) or not by_id:
        raise InputError(f"{path} must map each precinct ID to its district.")
    rows = []
    for id_, district in by_id.items():
        # Districtr writes each district as a list of one.
        if isinstance(district, dict) or (isinstance(district, list) and len(district) > 1):
            raise InputError(f"{path} gives {quoted(id_)} several districts. Give it one.")
        rows.append((id_, next(iter(district), None) if isinstance(district, list) else district))
    return pd.DataFrame(rows, columns=["ID", "district"], dtype=object)
