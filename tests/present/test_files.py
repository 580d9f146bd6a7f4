import numpy as np
import pytest

from projavg import InputError
from projavg._model import store
from projavg._model.records import Scores
from projavg._present.csv_files import as_typed, cell, write_csv


def test_cells_that_a_spreadsheet_would_run_are_escaped():
    texts = ["=1+1", "+a", "-2+3", "@x", "-12", "a=b", "0101", "'tis"]
    assert [*map(cell, texts)] == ["'=1+1", "'+a", "'-2+3", "'@x", "-12", "a=b", "0101", "'tis"]
    assert [as_typed(cell(text)) for text in texts] == texts


def test_numbers(tmp_path):
    write_csv(
        tmp_path / "a.csv", [{"x": np.array([1 / 3, -0.0, np.inf, np.nan, 7e4, 1 / 3]), "y": 1}]
    )
    cells = [row[:-2] for row in (tmp_path / "a.csv").read_text().splitlines()[1:]]
    assert cells == ["0.333333333333", "0", "inf", "", "70000", "0.333333333333"]


def test_a_stored_file_of_a_later_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(store, "FORMAT", store.FORMAT + 1)
        Scores([], np.empty(0), []).save(tmp_path / "scores.npz")
    with pytest.raises(InputError, match=rf"in format {store.FORMAT + 1}.*Upgrade projavg"):
        Scores.load(tmp_path / "scores.npz")
