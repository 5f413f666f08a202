"""numba in an installed package."""

import os
import shutil
import sys

import pytest

from scripts.common import ROOT
from tests.helpers import python

SOLVE = """
from pathlearn import Graph
from pathlearn.planners import shortest_paths
def solve(cost):
    return shortest_paths(Graph.from_edges([(0, 1, cost)]), 0).distance(1)
"""


@pytest.fixture
def package(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "pathlearn", tmp_path / "pathlearn", ignore=ignore)


def test_it_solves_where_no_cache_can_be_written(tmp_path, package):
    # A file where a folder should be stops even root, which permissions would not.
    for folder in package.glob("*/"):
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    variables = {"HOME": str(tmp_path / "home"), "PATH": os.environ["PATH"]}
    assert python(SOLVE + "print(solve(2))", cwd=tmp_path, env=variables) == "2.0\n"
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_damaged_cache_is_compiled_again(tmp_path):
    code = (
        "import numpy as np; from pathlearn.planners.cycles import node_on_cycle\n"
        "print(node_on_cycle(np.array([1, 0]), np.array([0, 1])))"
    )
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert python(code, env=variables) == "0\n"
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert python(code, env=variables) == "0\n"


def test_an_upgrade_reaches_kernels_whose_own_file_is_unchanged(tmp_path, package):
    kernel = "from pathlearn.support.jit import jit\n@jit\ndef {}(): return {}\n"
    imports = "from pathlearn.callee import inner\n"
    (package / "caller.py").write_text(imports + kernel.format("outer", "inner()"))
    code = "from pathlearn.caller import outer; print(outer(), len(outer.stats.cache_hits))"
    outputs = []
    for answer in (1, 1, 22):
        (package / "callee.py").write_text(kernel.format("inner", answer))
        outputs.append(python(code, cwd=tmp_path, env={"PATH": os.environ["PATH"]}))
    assert outputs == ["1 0\n", "1 1\n", "22 0\n"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_forked_workers_and_torchs_threads():
    code = f"""
import multiprocessing, torch
torch.set_num_threads(1)
{SOLVE}
solve(1)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(solve, [2, 3]), torch.get_num_threads())
"""
    assert python(code, env=os.environ | {"OMP_NUM_THREADS": "2"}) == "[2.0, 3.0] 1\n"


def test_these_tests_check_every_index():
    import numpy as np

    from pathlearn.planners.cycles import node_on_cycle

    with pytest.raises(IndexError):
        node_on_cycle(np.zeros(1, np.uint32), np.array([5], np.int32))


def test_importing_and_help_load_nothing_heavy():
    code = """
import contextlib, sys
from pathlearn.cli import main
sys.argv = ["pathlearn", "run", "--help"]
with contextlib.suppress(SystemExit):
    main()
print({"numba", "torch", "pygame", "matplotlib", "scipy"} & set(sys.modules))
"""
    assert python(code).endswith("set()\n")
