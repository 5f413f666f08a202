import contextlib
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
from pathlearn.experiments import cluster, compare, workers
from pathlearn.experiments.provenance import versions_used
from tests.experiments import own_agents
from tests.helpers import COMMAND

OWN = own_agents.__name__
pytestmark = pytest.mark.usefixtures("without_report")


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
    agents = ["q-learning", "a2c", f"{OWN}:Broken"]
    serial = compare("graph2", agents, 2, steps=150, out="serial")
    parallel = compare("graph2", [*agents, f"{OWN}:Crasher"], 2, steps=150, jobs=2, out="parallel")
    assert timeless(parallel)[:6] == timeless(serial)
    assert [row["errors"] for row in parallel["summary"]] == [0, 0, 2, 2]
    assert "boom" in parallel["results"][4]["error"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_command_resumes(here, cli, stop):
    shutil.copy(own_agents.__file__, here / "interrupted.py")
    arguments = [
        "compare",
        "arena",
        "--agents",
        "nnbf,interrupted:Waiter",
        "--seeds",
        "2",
        "--steps",
        "200",
    ]
    arguments += ["--set", f"marker={here / 'pid'}", "--out", "out", "--json"]
    # A shell's background jobs inherit an ignored SIGINT.
    with process(
        [*COMMAND, *arguments], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as child:
        wait_for((here / "pid").exists)
        child.send_signal(stop)
        assert child.wait(60) in (130, -signal.SIGKILL)
    saved = json.loads((here / "out" / "trials" / "trial-0-1.json").read_text())["result"]
    results = json.loads(
        subprocess.check_output([*COMMAND, *arguments], stderr=subprocess.DEVNULL)
    )["results"]
    assert (results[1], [each["error"] for each in results]) == (saved, [None] * 4)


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


def test_workers_end_with_their_parent(here):
    psutil = pytest.importorskip("psutil")
    shutil.copy(own_agents.__file__, here / "orphan.py")
    arguments = ["compare", "arena", "--agents", f"orphan:Waiter(marker={here / 'pid'})"]
    with process([*COMMAND, *arguments, "--seeds", "1", "--seed", "1", "--jobs", "2"]) as child:
        wait_for((here / "pid").exists)
        worker = psutil.Process(int((here / "pid").read_text()))
        assert worker.pid != child.pid

    def has_ended():
        with contextlib.suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    wait_for(has_ended)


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


def test_a_dask_cluster_that_starts_empty_loses_a_worker_and_shares_no_files(
    here, write, dask, caplog
):
    """The workers can import neither the agent's module nor, once it is read, find the world."""
    shutil.copy(own_agents.__file__, here / "shipped.py")
    write("from,to,cost\na,b,1\nb,c,1\na,c,5\n", "roads.csv")
    (other := dask.folder / "gymnasium-9.9.dist-info").mkdir()
    (other / "METADATA").write_text("Name: gymnasium\nVersion: 9.9\n")
    marker, agents = here / "pid", ["thompson", "shipped:Waiter", "q-learning"]
    call = {
        "steps": 100,
        "options": {"lengths": "exponential"},
        "settings": {"shipped:Waiter": {"marker": str(marker)}},
    }
    running = ThreadPoolExecutor(1).submit(
        compare, "roads.csv", agents, 4, scheduler=dask.address, out="dask", **call
    )
    wait_for(lambda: "Waiting for workers" in caplog.text or running.done())
    pids = [dask.add_worker().pid for _ in range(2)]
    wait_for(lambda: marker.exists() or running.done())
    assert int(marker.read_text()) in pids
    os.kill(int(marker.read_text()), signal.SIGKILL)
    remote = running.result(150)
    assert timeless(remote) == timeless(compare("roads.csv", agents, 4, out="local", **call))
    assert not any(row["errors"] for row in remote["summary"])
    assert remote["versions"]["gymnasium"] == "9.9"


def test_a_lost_scheduler_is_one_line_that_says_how_to_resume(dask, caplog, capfd, monkeypatch):
    monkeypatch.setattr(cluster, "_TIMEOUT_SECONDS", 3)
    running = ThreadPoolExecutor(1).submit(compare, "arena", ["nnbf"], 2, scheduler=dask.address)
    wait_for(lambda: "Waiting for workers" in caplog.text or running.done())
    dask.scheduler.kill()
    with pytest.raises(InputError, match=r"lost the Dask scheduler .* the same command resumes"):
        running.result(150)
    assert "Traceback" not in caplog.text + capfd.readouterr().err


def test_a_worker_with_other_code_gives_no_result(monkeypatch):
    monkeypatch.setattr("pathlearn.experiments.comparison.source_on_disk", lambda: "edited")
    (result,) = compare("arena", ["random"], 1, steps=1, jobs=2)["results"]
    assert "its worker has another pathlearn" in result["error"]


def test_runs_made_with_different_libraries_say_so(caplog):
    results = [{"versions": {"numpy": each, "scipy": "1"}} for each in "121"]
    assert versions_used(results) == {"numpy": "1 and 2", "scipy": "1"}
    assert "different versions: numpy 1 and 2." in caplog.text
