"""What a release promised. The JSON files were printed by that release."""

import json
from pathlib import Path

import pytest

from tests.released import interface, runs

HERE = Path(__file__).parent


def test_nothing_of_a_released_interface_is_gone():
    today = interface.describe()
    for path in sorted(HERE.glob("interface-*.json")):
        promised = json.loads(path.read_text())
        gone = {name: set(each) - set(today.get(name, ())) for name, each in promised.items()}
        assert set(promised) <= set(today)
        assert {name: each for name, each in gone.items() if each} == {}


@pytest.mark.parametrize("case", runs.CASES)
def test_a_seeded_run_keeps_its_numbers(case):
    assert runs.run(case) == json.loads((HERE / "runs.json").read_text())[case]
