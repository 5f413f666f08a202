"""`pathlearn run`"""

import contextlib
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from pathlearn.cli import flags, guards, terminal
from pathlearn.envs.registry import WORLDS
from pathlearn.support.errors import InputError
from pathlearn.support.files import safe_name
from pathlearn.support.progress import progress
from pathlearn.support.text import number_text, printable

if TYPE_CHECKING:
    from pathlearn.records.training import Training


@flags.with_file_flags
def run(
    file_options: dict[str, Any],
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
        Path | None, Option(metavar="DIR", help="Carry on a saved run for --steps more.")
    ] = None,
    render: Annotated[bool, Option("--render", help="Show the learning in a window.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Let an agent learn a world, and save a picture and a record."""
    from pathlearn.cli.settings import sort_settings
    from pathlearn.envs.factory import world_spec
    from pathlearn.player.export import picture, save_png
    from pathlearn.records.storage import PICTURE, RUN_FILES, record_path, resume_run, save_run
    from pathlearn.records.training import Training, build_env

    name = agent or "nnbf"
    with contextlib.redirect_stdout(sys.stderr), guards.blaming(name):
        recipe: dict[str, Any] | None = None
        settings = {}
        if world is not None:
            options, of_agents = sort_settings(
                world, [name], sets, start=start, goal=goal, lengths=lengths, **file_options
            )
            where = world if world in WORLDS else str(Path(world).absolute())
            recipe, settings = {"world": where, "options": options}, of_agents[name]
        if resume is not None:
            session, recipe = resume_run(resume, recipe, agent)
            has_stray_flags = not world and any([sets, start, goal, lengths, file_options])
            _refuse_changes(session, agent, seed, settings, has_stray_flags)
            home = record_path(resume).parent
            out = out or home
            overwrite = overwrite or out.resolve() == home.resolve()
        elif recipe is None:
            raise InputError("name a world, as in `pathlearn run arena`; `pathlearn list` has them")
        else:
            env = build_env(world_spec(world, **recipe["options"]), name, seed or 0)
            session = Training.begin(env, name, seed or 0, settings)

        title = "-".join(map(safe_name, (session.recording.map.title, session.recording.agent)))
        with (
            guards.output_folder(out, title, RUN_FILES, overwrite=overwrite) as out,
            guards.deferred_interrupt() as interrupts,
        ):
            (_watch if render else _learn)(session, steps, interrupts)
            save_run(session, recipe, out, overwrite=overwrite)
            save_png(picture([session.recording]), out / PICTURE, overwrite=overwrite)

    result = session.result() | {"out": str(out)}
    if as_json:
        terminal.say_json(result)
    else:
        terminal.say(_summary(session, result))
    if interrupts:
        terminal.tell(f"Interrupted. Carry on with: pathlearn run --resume {shlex.quote(str(out))}")
        raise typer.Exit(terminal.INTERRUPTED)


def _refuse_changes(
    session: "Training",
    agent: str | None,
    seed: int | None,
    settings: dict[str, Any],
    has_flags: bool,
) -> None:
    recording = session.recording
    same_settings = all(session.agent.settings.get(key) == value for key, value in settings.items())
    if (
        has_flags
        or not same_settings
        or agent not in (None, recording.agent)
        or seed not in (None, recording.seed)
    ):
        raise InputError(
            f"a resumed run keeps its settings, agent ({recording.agent}) "
            f"and seed ({recording.seed})"
        )


def _learn(session: "Training", steps: int | None, interrupts: list[int]) -> None:
    recording = session.recording
    is_open_ended = steps is None and getattr(session.agent, "stops_itself", False)
    total = None if is_open_ended else recording.steps + (steps or session.default_budget)
    title = f"{recording.agent} is learning {recording.map.title}"
    with progress(title) as show, contextlib.closing(session.learning(steps)) as learning:
        for _ in learning:
            show(recording.steps, total)
            if interrupts:
                break


def _watch(session: "Training", steps: int | None, interrupts: list[int]) -> None:
    from pathlearn.player.live import LivePlayer

    player = LivePlayer(session, steps)
    with contextlib.closing(player.learning):
        player.play(
            "drop --render, and film the run with `pathlearn play RUN --export film.gif`",
            until=lambda: bool(interrupts),
        )


def _summary(session: "Training", result: dict[str, Any]) -> str:
    from pathlearn.player.panel import verdict

    ending = "converged after" if result["converged"] else "ran for"
    if not result["converged"] and getattr(session.agent, "stops_itself", False):
        ending = "did not converge in"
    rows = [
        ["", "cost", "path"],
        ["plan", number_text(result["cost"]), terminal.path_text(result["path"])],
        [
            "optimum",
            number_text(result["optimal_cost"]),
            terminal.path_text(result["optimal_path"]),
        ],
    ]
    lines = [
        printable(
            f"{result['agent']} on {result['world']}, seed {result['seed']}: "
            f"{ending} {result['steps']:,} steps"
        ),
        "",
        terminal.table(rows, header=False),
        "",
        f"Result: {verdict(session.recording.scene_at(result['steps']))}.",
    ]
    if session.core.task.has_random_lengths:
        lines.append(
            f"{result['iterations']:,} iterations, {result['steps']:,} samples "
            f"({result['samples_on_best_path']:,} on the best path), "
            f"regret {number_text(result['regret'], 6)}."
        )
    folder = shlex.quote(result["out"])
    return "\n".join(
        [
            *lines,
            f"Picture: {Path(result['out'], 'picture.png')}",
            f"Watch it: pathlearn play {folder}",
        ]
    )
