import contextlib
import functools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from pathlearn import InputError
from pathlearn.envs.factory import world_spec
from pathlearn.experiments import cluster, compare, workers
from pathlearn.experiments.lineup import AgentSpec
from pathlearn.experiments.provenance import versions_used
from pathlearn.experiments.trial import Protocol, run_trials_elsewhere
from tests.experiments import own_agents
from tests.helpers import COMMAND

OWN = own_agents.__name__
pytestmark = pytest.mark.usefixtures("without_report")
needs_signals = pytest.mark.skipif(os.name == "nt", reason="Windows sends no SIGINT to a child")


def timeless(comparison):
    return [result | {"seconds": None, "versions": None} for result in comparison["results"]]


def wait_for(condition):
    deadline = time.monotonic() + 150
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextlib.contextmanager
def process(command, **options):
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def test_processes_give_the_same_results_and_outlive_failing_agents(here):
    agents = [f"{OWN}:Broken", "q-learning", "a2c"]
    serial = compare("graph2", agents, 1, steps=60, out="serial")
    parallel = compare("graph2", [f"{OWN}:Crasher", *agents], 1, steps=60, jobs=2, out="parallel")
    assert timeless(parallel)[1:] == timeless(serial)
    assert [row["errors"] for row in parallel["summary"]] == [1, 1, 0, 0]
    assert "its worker died" in parallel["results"][0]["error"]
    assert "boom" in parallel["results"][1]["error"]


@pytest.mark.parametrize("is_killed", [True, pytest.param(False, marks=needs_signals)])
def test_a_stopped_command_leaves_no_worker_and_resumes(here, cli, is_killed):
    psutil = pytest.importorskip("psutil")
    shutil.copy(own_agents.__file__, here / "stopped.py")
    marker, first = here / "pid", here / "out" / "trials" / "trial-0-0.json"
    arguments = ["compare", "arena", "--agents", "stopped:Waiter(marker=pid)", "--seeds", "2"]
    arguments += ["--steps", "5", "--out", "out", "--json"]
    # A shell's background jobs inherit an ignored SIGINT.
    heeding = None if is_killed else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with process([*COMMAND, *arguments, "--jobs", "2"], preexec_fn=heeding) as child:
        wait_for(lambda: marker.exists() and first.exists())
        worker = psutil.Process(int(marker.read_text()))
        assert worker.pid != child.pid
        if not is_killed:
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == 130

    def has_ended():
        with contextlib.suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    wait_for(has_ended)
    saved, resumed = json.loads(first.read_text())["result"], cli(*arguments)
    kept, fresh = json.loads(resumed.out)["results"]
    assert (kept, fresh["steps"]) == (saved, 5)
    assert "Reused 1 of 2 runs" in resumed.err


def test_a_class_from_a_notebook_and_a_module_as_imported_reach_the_workers(here):
    cell = f"from {OWN} import Idle\nclass Mine(Idle):\n    plan = lambda self: PLAN\n"
    (here / "mine.py").write_text(f"PLAN = [1, 4, 9, 10]\n{cell}")
    script = f"""
import sys, mine
from pathlearn.experiments import compare, report
report.write_report = lambda *_: None
open("mine.py", "w").write("raise SystemExit")
PLAN = [1, 4, 9, 10]
{cell}
found = compare("graph2", ["__main__:Mine", Mine, "mine:Mine"], 2, steps=1, jobs=2)
print([(row["label"], row["optimal_runs"]) for row in found["summary"]])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == str([("__main__:Mine", 2), ("Mine", 2), ("mine:Mine", 2)])


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no affinity")
def test_all_cores_means_those_that_may_be_used():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert workers.usable_cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.fixture
def dask(tmp_path_factory):
    """A scheduler with no workers, in a folder of its own, and a way to add one."""
    folder = tmp_path_factory.mktemp("cluster")
    file, command = folder / "scheduler.json", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    found = ["--scheduler-file", str(file), *local]
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            return stack.enter_context(process([*command, *arguments, *found], cwd=folder))

        scheduler = start("scheduler", "--port", "0")
        wait_for(lambda: file.exists() and file.stat().st_size)
        yield SimpleNamespace(
            folder=folder,
            scheduler=scheduler,
            address=json.loads(file.read_text())["address"],
            add_worker=lambda: start("worker", "--nthreads", "1", "--no-nanny"),
        )


def test_a_dask_cluster_that_starts_empty_then_loses_a_worker_and_then_its_scheduler(
    here, write, dask, caplog, capfd, monkeypatch
):
    """The workers can import neither the agent's module nor, once it is read, find the world."""
    shutil.copy(own_agents.__file__, here / "shipped.py")
    write("from,to,cost\na,b,1\nb,c,1\na,c,5\n", "roads.csv")
    (other := dask.folder / "gymnasium-9.9.dist-info").mkdir()
    (other / "METADATA").write_text("Name: gymnasium\nVersion: 9.9\n")
    marker, threads = here / "pid", ThreadPoolExecutor(1)
    agents = [("shipped:Waiter", {"marker": str(marker)}), "q-learning"]
    run = functools.partial(
        compare, "roads.csv", agents, 3, steps=50, options={"lengths": "exponential"}
    )
    running = threads.submit(run, scheduler=dask.address, out="dask")
    wait_for(lambda: "Waiting for workers" in caplog.text or running.done())
    doomed = dask.add_worker()
    wait_for(lambda: marker.exists() or running.done())
    doomed.kill()
    survivor = dask.add_worker()
    remote = running.result(150)
    assert timeless(remote) == timeless(run(out="local"))
    assert not any(row["errors"] for row in remote["summary"])
    assert remote["versions"]["gymnasium"] == "9.9"

    monkeypatch.setattr(cluster, "_TIMEOUT_SECONDS", 3)
    survivor.kill()
    caplog.clear()
    running = threads.submit(run, scheduler=dask.address, out="lost")
    wait_for(lambda: "Waiting for workers" in caplog.text or running.done())
    dask.scheduler.kill()
    with pytest.raises(InputError, match=r"lost the Dask scheduler .* the same command resumes"):
        running.result(150)
    assert "Traceback" not in caplog.text + capfd.readouterr().err


def test_a_worker_with_other_code_gives_no_result():
    protocol = Protocol(world_spec("arena"), 1, 1, 0, source="edited")
    (trial,) = run_trials_elsewhere(protocol, AgentSpec("random", "random", [], b""), [0])
    assert "its worker has another pathlearn" in trial.result["error"]


def test_runs_made_with_different_libraries_say_so(caplog):
    results = [{"versions": {"numpy": each, "scipy": "1"}} for each in "121"]
    assert versions_used(results) == {"numpy": "1 and 2", "scipy": "1"}
    assert "different versions: numpy 1 and 2." in caplog.text
