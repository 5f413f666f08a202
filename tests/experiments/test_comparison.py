import contextlib
import csv
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from pathlearn import InputError
from pathlearn.experiments import compare, load_comparison, statistics, trial
from tests.experiments import own_agents
from tests.helpers import COMMAND

OWN = own_agents.__name__


def timeless(comparison):
    return [result | {"seconds": None, "label": None} for result in comparison["results"]]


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


def test_the_interquartile_mean_and_its_interval():
    assert statistics.iqm(np.array([9, 1, 2, 3, 4, 5, math.inf, 0])) == 3.5
    assert statistics.iqm(np.array([1, 2, math.inf, math.inf])) == math.inf
    values = np.random.default_rng(0).exponential(size=40)
    theirs = stats.bootstrap(
        [values], lambda x, axis: stats.trim_mean(x, 0.25, axis), method="percentile", rng=0
    )
    assert statistics.bootstrap(values, statistics.iqm)[1:] == pytest.approx(
        theirs.confidence_interval, rel=0.04
    )


def test_results_summaries_and_files(here):
    comparison = compare(
        "arena-dynamic", ["nnbf", "random", "nnbf"], 4, steps=700, transfer_steps=300
    )
    results, (nnbf, random, _) = timeless(comparison), comparison["summary"]
    assert results[:4] == results[8:]
    assert [each["optimal_cost"] for each in results[:4]] == [
        each["optimal_cost"] for each in results[4:8]
    ]
    assert len({each["optimal_cost"] for each in results}) == 4
    assert {each["steps"] for each in results} == {700}
    assert (
        nnbf["optimal_runs"],
        nnbf["transfer_success"]["value"],
        random["steps_to_optimal"]["value"],
    ) == (4, 1, None)
    assert {label: each["value"] for label, each in nnbf["beats"].items()} == {
        "random": 1,
        "nnbf (2)": 0.5,
    }
    assert nnbf["steps_to_recover"]["value"] == np.mean(
        sorted(each["steps_to_recover"] for each in results[:4])[1:3]
    )
    assert load_comparison(comparison["out"]) == comparison
    with (here / comparison["out"] / "results.csv").open() as file:
        assert [row["optimal"] for row in csv.DictReader(file)] == [
            str(each["optimal"]) for each in results
        ]


def test_labels_stay_text_in_every_file(here, write):
    world = write(
        "from,to,cost\n=cmd(),<script>x</script>,1\n<script>x</script>,$\\bad{$,1\n", "<i>$x^$.csv"
    )
    compare(world, ["nnbf", f"{OWN}:Broken"], 1, out="out")
    page = (here / "out" / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script", "<i>", "<b>boom", 'src="http'))
    assert ",'=cmd() ->" in (here / "out" / "results.csv").read_text()


def test_the_same_call_resumes_and_a_changed_one_never_mixes(here, monkeypatch):
    first = compare("arena", ["nnbf"], 3, out="out")
    (here / "out" / "trials" / "trial-0-1.json").write_text('{"format": "pathl')
    ran, original = [], trial._run_trial
    monkeypatch.setattr(trial, "_run_trial", lambda *a: ran.append(a[-1]) or original(*a))
    assert timeless(compare("arena", ["nnbf"], 3, out="out")) == timeless(first)
    assert ran == [1]
    with pytest.raises(InputError, match="holds a comparison with another"):
        compare("arena", ["nnbf"], 3, steps=5, out="out")
    assert (
        compare("arena", ["nnbf"], 3, steps=5, out="out", overwrite=True)["results"][0]["steps"]
        == 5
    )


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


def test_a_dask_cluster_that_loses_a_worker_and_shares_no_files(here, write, tmp_path_factory):
    """The workers can import neither the agent's module nor, once it is read, find the world."""
    shutil.copy(own_agents.__file__, here / "shipped.py")
    write("from,to,cost\na,b,1\nb,c,1\na,c,5\n", "roads.csv")
    elsewhere, marker = tmp_path_factory.mktemp("cluster"), here / "pid"
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    found = ["--scheduler-file", str(elsewhere / "scheduler.json"), *local]
    worker = [*dask, "worker", *found, "--nthreads", "1", "--no-nanny"]
    call = {
        "steps": 100,
        "options": {"lengths": "exponential"},
        "settings": {"shipped:Waiter": {"marker": str(marker)}},
    }
    agents = ["thompson", "shipped:Waiter", "q-learning"]
    with (
        ThreadPoolExecutor(1) as thread,
        process([*dask, "scheduler", "--port", "0", *found], cwd=elsewhere),
        process(worker, cwd=elsewhere) as one,
        process(worker, cwd=elsewhere) as other,
    ):
        wait_for(
            lambda: (
                (elsewhere / "scheduler.json").exists()
                and (elsewhere / "scheduler.json").stat().st_size
            )
        )
        address = json.loads((elsewhere / "scheduler.json").read_text())["address"]
        running = thread.submit(
            compare, "roads.csv", agents, 4, scheduler=address, out="dask", **call
        )
        wait_for(lambda: marker.exists() or running.done())
        assert int(marker.read_text()) in (one.pid, other.pid)
        os.kill(int(marker.read_text()), signal.SIGKILL)
        remote = running.result(150)
    assert timeless(remote) == timeless(compare("roads.csv", agents, 4, out="local", **call))
    assert not any(row["errors"] for row in remote["summary"])
