import pytest


@pytest.fixture
def without_report(here, monkeypatch):
    """Drawing takes longer than the trials of most tests."""
    monkeypatch.setattr("pathlearn.experiments.report.write_report", lambda *_: None)
