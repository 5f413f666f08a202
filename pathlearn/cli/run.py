"""`pathlearn run`"""

import contextlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from pathlearn.cli import flags, guards, terminal
from pathlearn.support.errors import InputError
from pathlearn.support.text import number_text, printable
from pathlearn.support.types import Options

if TYPE_CHECKING:
    from pathlearn.player.run import Run


@flags.with_file_flags
def run(
    file_options: Options,
    world: Annotated[
        str | None, Argument(metavar="WORLD", help="A name from `pathlearn list`, or a file.")
    ] = None,
    agent: Annotated[
        str | None, Option(metavar="NAME", help="A name, or module:Class.  [default: nnbf]")
    ] = None,
    steps: Annotated[
        int | None, Option(min=0, help="Default: until it converges, or the world's budget.")
    ] = None,
    seed: Annotated[
        int | None, Option(min=0, help="Seeds the agent, the noise and the layout.  [default: 0]")
    ] = None,
    start: flags.Start = None,
    goal: flags.Goal = None,
    lengths: flags.Lengths = None,
    sets: flags.Sets = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Default: a new folder under runs/.")
    ] = None,
    overwrite: flags.Overwrite = False,
    resume: Annotated[
        Path | None, Option(metavar="DIR", help="Finish a saved run, or add --steps to it.")
    ] = None,
    render: Annotated[bool, Option("--render", help="Show the learning in a window.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Let an agent learn a world, and save a picture and a record."""
    from pathlearn.cli.settings import sort_settings
    from pathlearn.player import learning

    name, given = agent or "nnbf", {"start": start, "goal": goal, "lengths": lengths} | file_options
    with contextlib.redirect_stdout(sys.stderr), guards.blaming(name):
        options, settings = Options(), Options()
        if world is not None:
            options, of_agents = sort_settings(world, [name], sets, **given)
            settings = of_agents[name]
        elif resume and (sets or any(value is not None for value in given.values())):
            raise InputError("a resumed run keeps its settings; to repeat them, name its world too")
        try:
            done, was_interrupted = (
                learning.run(
                    world,
                    agent,
                    steps,
                    seed,
                    options=options,
                    settings=settings,
                    out=out or (None if resume else True),
                    overwrite=overwrite,
                    resume=resume,
                    render=render,
                ),
                False,
            )
        except learning.Interrupted as interruption:
            done, was_interrupted = interruption.run, True

    if as_json:
        terminal.say_json(done.result)
    else:
        terminal.say(_summary(done))
    if was_interrupted:
        terminal.tell(f"Interrupted. {_how_to_go_on(done, name)}".strip())
        raise typer.Exit(terminal.INTERRUPTED)


def _how_to_go_on(done: "Run", agent: str) -> str:
    if done.snapshot.learner is None:
        return "The run can be played, but this agent cannot be saved, and so cannot go on."
    own_agent = ["--agent", agent] if ":" in agent else []
    command = terminal.command_line("pathlearn", "run", "--resume", done.folder, *own_agent)
    return f"Carry on with: {command}" if done.snapshot.steps_left else ""


def _summary(done: "Run") -> str:
    from pathlearn.player.summary import findings, headline
    from pathlearn.records.storage import PICTURE

    result, recording = done.result, done.recording
    rows = [
        ["", "cost", "path"],
        ["plan", number_text(result["cost"]), terminal.path_text(result["path"])],
        [
            "optimum",
            number_text(result["optimal_cost"]),
            terminal.path_text(result["optimal_path"]),
        ],
    ]
    table = [] if recording.varies else [terminal.table(rows, header=False), ""]
    return "\n".join(
        [
            printable(headline(recording)),
            "",
            *table,
            *map(printable, findings(recording, result)),
            f"Picture: {Path(result['out'], PICTURE)}",
            f"Watch it: {terminal.command_line('pathlearn', 'play', result['out'])}",
        ]
    )
