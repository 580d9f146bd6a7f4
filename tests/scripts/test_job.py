import hashlib
import re

import pytest

from _job import Job, run_logged
from processes import ROOT
from projavg import InputError
from projavg._model import messages
from projavg._model.messages import log, progress
from projavg._model.receipts import Receipt, Ticket


def run(main, folder, name="receipt", after=(), files=()):
    ticket = Ticket(str(folder / name), "recipe", [str(folder / other) for other in after])
    return run_logged(main, Job({"files": [*map(str, files)]}, {}), ticket, folder / "log", "rule")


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

    assert run(main, tmp_path) == 1
    text = (tmp_path / "log").read_text()
    assert (logged in text, "Traceback" in text) == (True, has_traceback)
    assert logged.removeprefix("ERROR: ") in capsys.readouterr().err
    assert not (tmp_path / "receipt").exists()


def test_progress_shows_at_once_and_notes_are_handed_on(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(messages, "_SECONDS_BETWEEN_UPDATES", 0)

    def main(job):
        for _ in progress(range(2), "Plans", 2):
            log.warning("Doubt.")
        log.info("Assumed.")

    (path := tmp_path / "input").write_text("votes")
    assert run(main, tmp_path, "first", files=[path]) == 0
    assert "[rule] Plans: 1 of 2" in capsys.readouterr().err
    run(lambda job: log.warning("More."), tmp_path, after=["first"])
    receipt = Receipt.load(tmp_path / "receipt")
    assert (receipt.warnings, receipt.assumptions) == (["Doubt.", "More."], ["Assumed."])
    assert (receipt.read, receipt.all_read) == ([], [hashlib.sha256(b"votes").hexdigest()])


def test_a_file_that_changes_while_it_is_read_fails_the_job(tmp_path):
    (path := tmp_path / "input").write_text("old")
    assert run(lambda job: path.write_text("newer"), tmp_path, files=[path]) == 1
    assert "changed while it was being read" in (tmp_path / "log").read_text()


def test_every_script_has_a_test_of_its_name():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests" / "scripts").glob("*.py"))
    scripts = {path.stem for path in (ROOT / "scripts").glob("[a-z]*.py")}
    assert scripts - set(re.findall(r"def test_(\w+)\(", tests)) == set()
