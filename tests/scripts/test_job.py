import json

import pytest

from _job import Job, run_logged
from commands import ROOT
from projavg import InputError
from projavg._model import messages as _messages
from projavg._model.messages import log, progress


@pytest.mark.parametrize(
    ("error", "logged", "has_traceback"),
    [
        (InputError("Mend it."), "ERROR: Mend it.", False),
        (OSError("No space"), "No space", False),
        (KeyError("x"), "a fault in projavg", True),
    ],
)
def test_errors_reach_the_log_and_the_terminal(tmp_path, capsys, error, logged, has_traceback):
    def main(job):
        raise error

    assert run_logged(main, Job({}, {"notes": tmp_path / "notes"}), tmp_path / "log", "rule") == 1
    text = (tmp_path / "log").read_text()
    assert (logged in text, "Traceback" in text) == (True, has_traceback)
    assert logged.removeprefix("ERROR: ") in capsys.readouterr().err
    assert not (tmp_path / "notes").exists()


def test_progress_shows_at_once_and_notes_are_kept(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_messages, "_SECONDS_BETWEEN_UPDATES", 0)

    def main(job):
        for _ in progress(range(2), "Plans", 2):
            log.warning("Doubt.")
        log.info("Assumed.")

    assert run_logged(main, Job({}, {"notes": tmp_path / "notes"}), tmp_path / "log", "rule") == 0
    assert "[rule] Plans: 1 of 2" in capsys.readouterr().err
    assert json.loads((tmp_path / "notes").read_text()) == {
        "warnings": ["Doubt."],
        "assumptions": ["Assumed."],
    }


def test_every_script_belongs_to_a_rule():
    rules = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").iterdir())
    assert [
        p.name for p in (ROOT / "scripts").glob("[a-z]*.py") if f"scripts/{p.name}" not in rules
    ] == []
