"""`pathlearn solve`"""

import itertools
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import typer
from typer import Argument, Option

from pathlearn.cli import flags, terminal
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, NegativeCycleError, unknown
from pathlearn.support.files import refuse_existing
from pathlearn.support.text import finite, label_text, number_text, printable, write_csv

NEGATIVE_CYCLE = 3
_METHODS = ("nnbf", "nnbf-paper", "bf-edges", "bf-nodes", "bf-frontier", "length-weighted")
_QUERIES_AT_ONCE = 32


class _Answer(NamedTuple):
    document: dict[str, Any]
    rows: list[list[Any]]
    verdict: str


@flags.with_file_flags
def solve(
    file_options: dict[str, Any],
    file: Annotated[Path, Argument(metavar="FILE", help="A graph or a map.")],
    start: flags.Start = None,
    goal: flags.Goal = None,
    method: Annotated[str, Option(metavar="NAME", help=f"{', '.join(_METHODS)}.")] = "nnbf",
    direction: Annotated[str, Option(metavar="NAME", help="out, in, both or pgx.")] = "out",
    k: Annotated[float | None, Option("--k", help="The K of nnbf-paper.  [default: 1e6]")] = None,
    power: Annotated[
        float | None, Option(help="The k of length-weighted's 1/edges^k.  [default: 1]")
    ] = None,
    scenario: Annotated[
        Path | None, Option(metavar="FILE", help="Answer a Moving AI .scen file's queries.")
    ] = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the table as CSV.")] = None,
    draw: Annotated[
        Path | None, Option(metavar="FILE.png", help="Draw the path; needs --to.")
    ] = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Find exact shortest paths in a file. A negative cycle exits with 3."""
    from pathlearn.formats.graphs import read_graph
    from pathlearn.planners import length_weighted_paths, shortest_paths

    if method not in _METHODS:
        raise unknown("method", method, _METHODS)
    is_weighted = method == "length-weighted"
    for is_wrong, message in (
        (
            scenario is None and start is None,
            "say where to start, with --from (or give a --scenario)",
        ),
        (
            scenario is not None and (start or goal or is_weighted),
            "--scenario takes no --from, --to or length-weighted",
        ),
        (power is not None and not is_weighted, "--power needs --method length-weighted"),
        (k is not None and is_weighted, "length-weighted takes --power, not --k"),
        (
            draw is not None and (goal is None or draw.suffix.lower() != ".png"),
            "--draw needs a .png name, and --to",
        ),
    ):
        if is_wrong:
            raise InputError(message)
    for path in filter(None, (csv, draw)):
        refuse_existing(path, overwrite=overwrite)

    graph = read_graph(file, **file_options)
    search: dict[str, Any] = {"direction": direction}
    search |= (
        {"power": 1 if power is None else power} if is_weighted else {"method": method, "k": k}
    )
    if scenario is not None:
        answer = _scenario(graph, scenario, search)
    else:
        target = None if goal is None else graph.index(goal)
        try:
            paths = (
                length_weighted_paths(graph, start, **search)
                if is_weighted
                else shortest_paths(graph, start, **search)
            )
        except NegativeCycleError as error:
            terminal.tell(f"error: {error}")
            if as_json:
                terminal.say_json(
                    {
                        "negative_cycle": [*map(label_text, error.cycle)],
                        "edges": error.edges,
                        "cost": error.cost,
                    }
                )
            raise typer.Exit(NEGATIVE_CYCLE) from None
        answer = _everywhere(graph, paths) if target is None else _one_path(graph, paths, goal)
        if draw is not None and target is not None:
            from pathlearn.player.export import path_picture, save_png

            save_png(
                path_picture(graph, graph.index(start), target, paths.path_edges(goal)),
                draw,
                overwrite=overwrite,
            )

    if csv is not None:
        write_csv(csv, answer.rows, overwrite=overwrite)
    if as_json:
        terminal.say_json(answer.document)
    else:
        cells = [
            [cell if isinstance(cell, str) else number_text(cell) for cell in row]
            for row in answer.rows
        ]
        terminal.say(f"{terminal.table(cells)}\n\n" * (len(cells) > 1) + printable(answer.verdict))


def _everywhere(graph: Graph, paths: Any) -> _Answer:
    labels = list(map(label_text, graph.labels))
    distances = list(map(finite, paths.distances.tolist()))
    parents = [None if parent < 0 else labels[parent] for parent in paths.parents.tolist()]
    document = {
        "distances": dict(zip(labels, distances, strict=True)),
        "parents": dict(zip(labels, parents, strict=True)),
    }
    rows = [
        [labels[i], distances[i], parents[i]]
        for i in np.argsort(paths.distances, kind="stable").tolist()
    ]
    verdict = f"{len(labels) - distances.count(None):,} of {len(labels):,} nodes can be reached."
    return _Answer(document, [["node", "distance", "parent"], *rows], verdict)


def _one_path(graph: Graph, paths: Any, goal: str | None) -> _Answer:
    header, path, cost = ["node", "edge cost", "total"], paths.path(goal), paths.distance(goal)
    if path is None:
        return _Answer({"path": None, "cost": None}, [header], f"No path leads to {goal}.")
    labels, costs = list(map(label_text, path)), graph.costs[paths.path_edges(goal)].tolist()
    totals = itertools.accumulate(map(Fraction, costs), initial=Fraction(0))
    rows = [
        [label, each, float(total)]
        for label, each, total in zip(labels, [None, *costs], totals, strict=True)
    ]
    verdict = f"Cost {number_text(cost)} by {terminal.path_text(labels)}"
    return _Answer({"path": labels, "cost": cost}, [header, *rows], verdict)


def _scenario(graph: Graph, path: Path, search: dict[str, Any]) -> _Answer:
    from pathlearn.formats.movingai import read_scenario
    from pathlearn.planners import many_shortest_paths

    queries, costs = read_scenario(path, graph), list[float]()
    for first in range(0, len(queries), _QUERIES_AT_ONCE):
        some = queries[first : first + _QUERIES_AT_ONCE]
        trees = many_shortest_paths(graph, [query.start for query in some], **search)
        costs += [tree.distance(query.goal) for tree, query in zip(trees, some, strict=True)]
    pairs = list(zip(queries, costs, strict=True))
    rows = [
        [label_text(q.start), label_text(q.goal), finite(cost), q.published_cost]
        for q, cost in pairs
    ]
    agreeing = sum(abs(cost - query.published_cost) < 0.011 for query, cost in pairs)
    verdict = f"{agreeing:,} of {len(queries):,} costs are within 0.01 of the published ones."
    return _Answer(
        {"costs": list(map(finite, costs))},
        [["start", "goal", "cost", "published"], *rows],
        verdict,
    )
