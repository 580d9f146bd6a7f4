import time

import pytest

from dataverse_stand_in import serving
from processes import NOWHERE
from projavg._read.dataverse import Dataverse, Unavailable
from projavg._read.studies.alarm_files import describe_origin

FILES = {"OR_cd_2020_map.rds": b"a map", "other.rds": b"", "OR_cd_2020_stats.csv": b"draw,district"}


@pytest.fixture
def server():
    with serving(FILES) as running:
        yield running


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(time, "sleep", asked.append)
    return asked


@pytest.fixture
def target(tmp_path):
    return tmp_path / "OR_cd_2020_stats.csv"


def test_the_original_of_a_tab_file_on_the_second_page_through_a_redirect(server, target):
    Dataverse(server.url, "15.0").fetch(target)
    assert target.read_bytes() == b"draw,district"
    assert server.requests[-2:] == ["/api/access/datafile/2", "/signed/2"]


def test_only_an_untouched_download_is_called_the_published_data(server, target):
    Dataverse(server.url, "15.0").fetch(target)
    assert "version 15.0" in describe_origin([target])
    target.write_text("edited")
    assert "not verified" in describe_origin([target])


@pytest.mark.parametrize(
    ("faults", "expected_waits"),
    [
        ([429], [7]),
        (["cut"], [2]),
        (["hang up"], [2]),
        ([503, "corrupt", 500, "cut"], [2, 4, 8, 16]),
    ],
)
def test_passing_faults_are_retried_with_back_off(server, target, waits, faults, expected_waits):
    server.faults += faults
    Dataverse(server.url, "15.0").fetch(target)
    assert target.read_bytes() == b"draw,district"
    assert waits == expected_waits


@pytest.mark.parametrize(
    ("fault", "message", "retries"),
    [("corrupt", "checksum", 4), ("cut", "was cut", 4), (429, "HTTP 429", 4), (403, "HTTP 403", 0)],
)
def test_lasting_faults_leave_no_file(server, target, waits, fault, message, retries):
    server.faults += [fault] * 5
    with pytest.raises(Unavailable, match=message):
        Dataverse(server.url, "15.0").fetch(target)
    assert list(target.parent.iterdir()) == []
    assert len(waits) == retries


def test_the_version_is_pinned(server, target):
    with pytest.raises(Unavailable, match=r"404.*version 14.0"):
        Dataverse(server.url, "14.0").fetch(target)
    with pytest.raises(Unavailable, match=r"has no file NC_cd_2020_map.rds"):
        Dataverse(server.url, "15.0").fetch(target.with_name("NC_cd_2020_map.rds"))


def test_offline_is_reported_at_once(target, waits):
    with pytest.raises(Unavailable, match="may be offline"):
        Dataverse(NOWHERE, "15.0").fetch(target)
    assert waits == []
