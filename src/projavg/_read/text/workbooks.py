"""Excel and OpenDocument workbooks, as the CSV that their one table would be saved as."""

import csv
import io
from functools import lru_cache
from pathlib import Path
from typing import Any

from projavg._model.messages import InputError, first_few

WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")


def sheet_as_csv(path: Path) -> bytes:
    status = path.stat()
    return _converted(path, (status.st_ino, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=1)  # a reader opens its file once to tell its kind, and again to read it
def _converted(path: Path, _version: tuple[int, ...]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(_plain, row) for row in _only_table(path))
    return text.getvalue().encode("utf-8-sig")


def _only_table(path: Path) -> list[list[Any]]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
            shown = (s for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible)
            sheets = {s.name: workbook.get_sheet_by_name(s.name) for s in shown}
            tables = [name for name, s in sheets.items() if s.height > 1 and s.width > 1]
            if len(tables) == 1:
                return list(sheets[tables[0]].to_python())
    except CalamineError as error:
        raise InputError(
            f"{path} cannot be read as a workbook ({error}). Save it again, with no password."
        ) from None
    raise InputError(
        f"{path} must have a table on one sheet, but has one on {first_few(tables) or 'none'}. "
        "Save the right sheet as a file of its own, or hide the others."
    )


def _plain(cell: Any) -> Any:
    """A workbook stores every number as a float, IDs and district labels too."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
