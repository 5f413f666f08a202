"""Whole runs: a large map, the compiled DLA loop, and a comparison on two processes."""

import json
import tempfile

from pathlearn import make_agent, make_env
from pathlearn.agents import learn_compiled
from scripts.bench.timing import PATHLEARN, medians, process, seconds
from scripts.common import data_file, report
from scripts.maps import load


def large_map(scratch: str) -> list[list[str]]:
    """Learning alone with a chart, and the whole command with and without one."""
    if not (path := data_file("movingai/AR0011SR.map")):
        return []
    graph, (*_, query) = load("AR0011SR")

    def prove(name: str) -> None:
        make_agent(name, make_env(graph, start=query.start, goal=query.goal, chart=True)).learn(
            10**7
        )

    rows = []
    ends = ["--from", "{},{}".format(*query.start), "--to", "{},{}".format(*query.goal)]
    for flags in ("--agent nnbf-route --set chart=true", "--agent nnbf"):
        command = [*PATHLEARN, "run", path, *ends, *flags.split(), "--json"]
        time, memory, output = process(command, cwd=scratch)
        result = json.loads(output)
        figures = f"cost {result['cost']:.2f} (published: {query.published_cost})"
        figures += f" in {result['steps']:,} steps, {time:.1f} s and {memory / 1e6:.0f} MB"
        rows.append([f"`run {flags}` on that query", figures])
    # Last, as a child's peak memory would count this process's too.
    ours, rival = medians([lambda: prove("nnbf-route"), lambda: prove("d-star-lite")], 1)
    return [*rows, ["the proof alone, with a chart", f"{ours:.1f} s; d-star-lite: {rival:.1f} s"]]


def compiled_loop() -> list[str]:
    stepped, compiled = (make_agent("dla-paper", make_env("graph3"), max_walks=10**9) for _ in "ab")
    slow, fast = medians(
        [lambda: stepped.learn(50_000), lambda: learn_compiled(compiled, 1_000_000)]
    )
    return [
        "the compiled DLA loop",
        f"{1 / fast:.1f} million samples a second, {20 * slow / fast:.0f}× the Gymnasium path",
    ]


def thousand_nodes() -> list[str]:
    agents = [
        make_agent("thompson", make_env("random", size=1000, layout_seed=s), s) for s in range(9)
    ]
    times = sorted(seconds(agent.learn, 10**6) for agent in agents)
    return [
        "`thompson` on 1,000 nodes, 9 seeds",
        f"median {times[4]:.1f} s, at most {times[-1]:.1f} s",
    ]


def two_jobs(scratch: str) -> list[str]:
    def work(jobs: int) -> None:
        command = f"compare arena --agents q-learning --steps 30000 --seeds 40 --jobs {jobs}"
        # In a new folder, as the same command in an old one would only resume.
        process([*PATHLEARN, *command.split()], cwd=tempfile.mkdtemp(dir=scratch))

    one, two = seconds(work, 1), seconds(work, 2)
    return [
        "`compare --jobs 2`, the whole command",
        f"{one / two:.2f}× one job ({one:.0f} s against {two:.0f} s)",
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [*large_map(folder), compiled_loop(), thousand_nodes(), two_jobs(folder)]
    report("bench/agents", "Agents", ["case", "result"], rows)
