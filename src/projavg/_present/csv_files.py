"""Writing tables that are the same bytes on every run, and safe to open in a spreadsheet."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?$)[=+\-@\t\r]")


def cell(value: Any) -> str:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return "" if math.isnan(value) else f"{value + 0:.12g}"


def write_csv(
    path: str | Path, blocks: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()
) -> None:
    """Each block is some rows: its lists and arrays are columns, and its single values repeat."""
    blocks = iter(blocks)
    first = [] if columns else [next(blocks)]
    columns = columns or list(first[0])
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        for block in chain(first, blocks):
            values = [block[name] for name in columns]
            values = [
                value.tolist() if isinstance(value, np.ndarray) else value for value in values
            ]
            height = max((len(value) for value in values if isinstance(value, list)), default=1)
            cells = (
                map(cell, v) if isinstance(v, list) else repeat(cell(v), height) for v in values
            )
            writer.writerows(zip(*cells, strict=True))
