"""`pathlearn compare`"""

import contextlib
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from pathlearn.cli import flags, terminal
from pathlearn.support.progress import progress


@flags.with_file_flags
def compare(
    file_options: dict[str, Any],
    world: flags.World,
    agents: Annotated[
        str, Option(metavar="A,B", help="Names, or module:Class, between commas.")
    ] = "nnbf,q-learning",
    seeds: Annotated[int, Option(min=1, help="How many seeds; each is a layout too.")] = 10,
    seed: Annotated[int, Option(min=0, help="The first of them.")] = 0,
    steps: Annotated[
        int | None, Option(min=0, help="Every agent's budget. Default: the world's own.")
    ] = None,
    transfer_steps: Annotated[
        int, Option(min=0, help="Further steps in which to learn a new goal.")
    ] = 0,
    start: flags.Start = None,
    goal: flags.Goal = None,
    lengths: flags.Lengths = None,
    sets: flags.Sets = None,
    jobs: Annotated[int, Option(help="Local processes; -1 is one for each core.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler to run on.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Default: a folder under runs/, named for the command."),
    ] = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Compare agents on the same worlds, seeds and budget. The same command resumes."""
    from pathlearn.cli.settings import sort_settings
    from pathlearn.experiments import comparison, tables

    names = [name.strip() for name in agents.split(",") if name.strip()]
    try:
        with contextlib.redirect_stdout(sys.stderr), progress("Runs") as show:
            options, settings = sort_settings(
                world, names, sets, start=start, goal=goal, lengths=lengths, **file_options
            )
            outcome = comparison.compare(
                world,
                names,
                seeds,
                steps=steps,
                first_seed=seed,
                transfer_steps=transfer_steps,
                options=options,
                settings=settings,
                jobs=jobs,
                scheduler=scheduler,
                out=out,
                overwrite=overwrite,
                command=terminal.command_line("pathlearn", *sys.argv[1:]),
                on_progress=show,
            )
    except KeyboardInterrupt:
        terminal.tell("Interrupted. Finished runs are saved, and the same command resumes.")
        raise typer.Exit(terminal.INTERRUPTED) from None

    failed = {each["label"]: each for each in reversed(outcome["results"]) if each["error"]}
    for label, first in failed.items():
        terminal.tell(f"{label} failed, first on seed {first['seed']}: {first['error']}")
    if as_json:
        return terminal.say_json(outcome)
    parts = [terminal.table(tables.summary_table(outcome)), tables.CAPTION]
    if len(names) > 1:
        parts.append(terminal.table(tables.beats_table(outcome, intervals=False)))
    return terminal.say("\n\n".join([*parts, f"Report: {Path(outcome['out'], 'report.html')}"]))
