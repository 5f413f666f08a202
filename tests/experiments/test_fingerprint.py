import os
import select
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pathlearn.agents import NNBFAgent
from pathlearn.experiments.fingerprint import Fingerprint

CELL = """
import collections, dataclasses, enum, functools, logging, re, sys, threading
import numpy as np
from pathlearn.agents import Agent

RATE, TABLE, WORDS = 1, np.zeros(5000), {"left", "right", "up", "down"}
LOCK, LOG = threading.Lock(), logging.getLogger("mine")
PATTERN, STREAM = re.compile("a+"), sys.__stderr__
COUNTS, RNG = collections.Counter(a=1), np.random.default_rng(1)
TABLE[2500] = 1
steps = "unrelated"

class Mood(enum.Enum):
    BOLD = 1

@dataclasses.dataclass
class Config:
    depth: int = 1

CONFIG = Config(depth=11)

def deepest(n):
    return 1 if n < 0 else deepest(n - 1)

@functools.cache
def cached():
    return 12

def helper(scale=1, *, shift=1):
    return [deepest(each) + RATE for each in TABLE], cached()

def closure(secret):
    return lambda: secret

class Base(Agent):
    greed = 1
    def greedy(self, view):
        return 13

class Mine(Base):
    hidden, bound = closure(1), functools.partial(helper, 14)
    def __init__(self, env, seed=0, eagerness=1):
        super().__init__(env, seed)
        self.patience = 1
    def act(self, view):
        return helper(), WORDS, CONFIG, Mood, LOCK, LOG, PATTERN, STREAM, COUNTS, RNG, self.steps
    @property
    def stops_itself(self):
        return 15
    @staticmethod
    def tool():
        return min(16, 17)
    @functools.cached_property
    def lazy(self):
        return 18
"""
EDITS = [
    *("WORDS = 1", "[2500] = 1", "BOLD = 1", "depth=11", "return 1 if", "return 12", "scale=1"),
    *("shift=1", "greed = 1", "return 13", "closure(1", "helper, 14", "eagerness=1", "return 15"),
    *("patience = 1", "return 18", "Counter(a=1", "default_rng(1"),
]


def digest(cell):
    scope = {"__name__": "__main__"}
    exec(cell, scope)
    found = Fingerprint(scope["Mine"])
    assert not found.unreadable
    return found.digest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((each, each.replace("1", "2")) for each in EDITS),
        *(("min(", "max("), ("+ RATE", "- RATE"), ('"up"', '"on"'), ('"a+"', '"b+"')),
        ("zeros(5000)", "zeros(5000, 'f')"),
    ],
)
def test_every_edit_that_can_reach_the_agent_shows(old, new):
    assert old in CELL
    assert digest(CELL.replace(old, new)) != digest(CELL)


def test_nothing_else_does_even_in_another_process():
    assert digest("# A remark.\n\n" + CELL.replace("unrelated", "changed")) == digest(CELL)
    code = f"from {__name__} import *; print(digest(CELL))"
    hashed_otherwise = os.environ | {"PYTHONHASHSEED": "7"}
    found = subprocess.check_output([sys.executable, "-c", code], env=hashed_otherwise, text=True)
    assert found.strip() == digest(CELL)


def test_values_that_print_alike_are_told_apart():
    class Opaque:
        def __init__(self, value):
            self.value = value

    values = [
        *(1, 1.0, True, "1", [1], (1,), {1}, {1: 1}, np.array([1]), np.array([[1]])),
        *(lambda x: x, lambda x: -x, Opaque(1), Opaque(2), np.add, np.subtract, min, max),
        *(np.array([1.0]), np.array([1 + 1e-15]), np.ma.array([1], mask=[True]), np.ma.array([1])),
    ]
    assert len({Fingerprint(each).digest for each in values}) == len(values)


def test_a_method_patched_into_a_built_in_agent_shows(monkeypatch):
    before = Fingerprint(NNBFAgent).digest
    monkeypatch.setattr(NNBFAgent, "greedy", lambda self, view: 0)
    assert Fingerprint(NNBFAgent).digest != before


@pytest.mark.parametrize("value", [(each for each in "ab"), lambda: globals()["EDITS"]])
def test_what_cannot_be_read_is_never_the_same_twice(value):
    assert Fingerprint(value).unreadable
    assert Fingerprint(value).digest != Fingerprint(value).digest


def test_a_compiled_standard_module_is_a_library_where_windows_keeps_it(monkeypatch):
    beside = Path(os.__file__).parent.parent / "DLLs" / "select.pyd"
    monkeypatch.setattr(select, "__file__", str(beside), raising=False)
    found = Fingerprint(select)
    assert (found.modules, found.libraries) == ({}, {"select"})
