"""`pathlearn solve`"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from pathlearn.cli import flags, terminal
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, NegativeCycleError, unknown
from pathlearn.support.files import refuse_existing
from pathlearn.support.text import label_text, number_text, printable, write_csv

NEGATIVE_CYCLE = 3
_METHODS = ("nnbf", "nnbf-paper", "bf-edges", "bf-nodes", "bf-frontier", "length-weighted")
_DRAW_NEEDS = "--draw needs a .png name, and --to"


@flags.with_file_flags
def solve(
    file_options: dict[str, Any],
    file: Annotated[Path, Argument(metavar="FILE", help="A graph, a table, a maze or a map.")],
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
    lengths: flags.Lengths = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Find exact shortest paths in a file, by mean lengths. A negative cycle exits with 3."""
    from pathlearn.cli.answers import Search, route_answer, scenario_answer, tree_answer
    from pathlearn.formats.graphs import expected_graph, read_lengths
    from pathlearn.graph.reach import note_if_stranded

    if method not in _METHODS:
        raise unknown("method", method, _METHODS)
    is_weighted = method == "length-weighted"
    for is_wrong, message in (
        (
            scenario is not None and (start or goal or is_weighted),
            "--scenario takes no --from, --to or length-weighted",
        ),
        (power is not None and not is_weighted, "--power needs --method length-weighted"),
        (k is not None and is_weighted, "length-weighted takes --power, not --k"),
        (draw is not None and (scenario or draw.suffix.lower() != ".png"), _DRAW_NEEDS),
    ):
        if is_wrong:
            raise InputError(message)
    for path in filter(None, (csv, draw)):
        refuse_existing(path, overwrite=overwrite)

    graph = expected_graph(read_lengths(file, lengths, **file_options))
    search = Search(method, direction, k, 1 if power is None else power)
    if scenario is not None:
        answer = scenario_answer(graph, scenario, search)
    else:
        first, last = _ends(graph, start, goal)
        if draw is not None and last is None:
            raise InputError(_DRAW_NEEDS)
        # Nodes that were asked for by name are answered by name.
        names = (
            graph.names
            if start != graph.node_text(first) and start in (graph.names or ())
            else None
        )
        try:
            if last is None:
                answer = tree_answer(graph, first, search, names)
            else:
                answer = route_answer(graph, first, last, search, names)
        except NegativeCycleError as error:
            _report_cycle(error, as_json=as_json)
            raise typer.Exit(NEGATIVE_CYCLE) from None
        if direction == "out" and answer.edges is None:
            note_if_stranded(graph, first)
        if draw is not None and last is not None:
            from pathlearn.player.export import path_picture, save_png

            save_png(path_picture(graph, first, last, answer.edges), draw, overwrite=overwrite)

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


def _ends(graph: Graph, start: str | None, goal: str | None) -> tuple[int, int | None]:
    """Without --from, the ends that the file marks stand in for those that are left out."""
    if start is not None:
        return graph.index(start), None if goal is None else graph.index(goal)
    first, last = graph.ends[0], graph.ends[1] if goal is None else goal
    if first is None:
        raise InputError("say where to start, with --from (or give a --scenario)")
    return graph.index(first), None if last is None else graph.index(last)


def _report_cycle(error: NegativeCycleError, *, as_json: bool) -> None:
    terminal.tell(f"error: {error}")
    if as_json:
        cycle = [*map(label_text, error.cycle)]
        terminal.say_json({"negative_cycle": cycle, "edges": error.edges, "cost": error.cost})
