"""`pathlearn compare`"""

import contextlib
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from pathlearn.cli import flags, terminal
from pathlearn.support.types import Options

_MOST_WITH_INTERVALS = 4  # Agents. With more, the head-to-head table leaves them to the report.


@flags.with_file_flags
def compare(
    file_options: Options,
    world: flags.World,
    agents: Annotated[
        str,
        Option(metavar="A,B", help="Names, NAME(KEY=VALUE) or module:Class, between commas."),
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
    jobs: Annotated[int, Option(help="Local processes; -1 is one for each usable core.")] = 1,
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
    from pathlearn.experiments.notation import split_at_commas, split_entry
    from pathlearn.experiments.store import Store

    entries = split_at_commas(agents)
    names = [str(split_entry(entry)[0]) for entry in entries]
    try:
        with contextlib.redirect_stdout(sys.stderr):
            options, settings = sort_settings(
                world, names, sets, start=start, goal=goal, lengths=lengths, **file_options
            )
            outcome = comparison.compare(
                world,
                entries,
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
            )
    except KeyboardInterrupt:
        terminal.tell("Interrupted. Finished runs are saved, and the same command resumes.")
        raise typer.Exit(terminal.INTERRUPTED) from None

    if as_json:
        return terminal.say_json(outcome)
    parts = [
        terminal.paragraph(tables.headline(outcome)),
        terminal.fitted_table(tables.summary_table(outcome)),
        terminal.paragraph(f"{tables.caption(outcome)} The report explains each column."),
    ]
    if len(names) > 1:
        beats = tables.beats_table(outcome, intervals=len(names) <= _MOST_WITH_INTERVALS)
        parts += [terminal.paragraph(tables.beats_caption(outcome)), terminal.fitted_table(beats)]
    folder = Path(outcome["out"])
    hints = [f"Report: {folder / 'report.html'}"]
    if done := next((each for each in outcome["results"] if not each["error"]), None):
        record = Store(folder, outcome["code"]).record(done["label"], done["seed"])
        hints.append(f"Watch a run:\n  {terminal.command_line('pathlearn', 'play', record)}")
    return terminal.say("\n\n".join([*parts, "\n".join(hints)]))
