"""`pathlearn play`"""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pathlearn.cli import flags, guards, terminal
from pathlearn.envs.registry import WORLDS
from pathlearn.support.errors import InputError
from pathlearn.support.types import Options

_NEEDS_SCREEN = "run this on a desktop, or over ssh -X"
_FLAG_OF = {"start": "from", "goal": "to", "sets": "set"}


def _switch(name: str, text: str) -> object:
    return Option(f"--{name}/--no-{name}", help=text, show_default=False)


@flags.with_file_flags
def play(
    file_options: Options,
    runs: Annotated[
        list[str],
        Argument(metavar="RUN...", help="Saved runs; or a world, with --manual or --sandbox."),
    ],
    export: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a .gif, .mp4, .svg, .pdf, or a .png contact sheet."),
    ] = None,
    overwrite: flags.Overwrite = False,
    step: Annotated[int | None, Option(min=0, metavar="N", help="Show this one step.")] = None,
    steps: Annotated[
        str | None, Option(metavar="FIRST:LAST", help="The steps of a film or a contact sheet.")
    ] = None,
    size: Annotated[
        str | None, Option(metavar="WxH", help="In pixels, or in points for SVG and PDF.")
    ] = None,
    panel: Annotated[bool | None, _switch("panel", "The facts, chart and legend.")] = None,
    optimum: Annotated[bool | None, _switch("optimum", "The best route.")] = None,
    node_labels: Annotated[bool | None, _switch("node-labels", "The nodes' names.")] = None,
    edge_labels: Annotated[
        str | None, Option(metavar="WHAT", help="lengths, probabilities, values, samples or draws.")
    ] = None,
    wave: Annotated[bool, Option("--wave", help="NN-BF's activity, spreading at --step.")] = False,
    manual: Annotated[bool, Option("--manual", help="Walk the world yourself.")] = False,
    sandbox: Annotated[
        bool, Option("--sandbox", help="Edit an arena or a map while an agent learns it.")
    ] = False,
    agent: Annotated[
        str | None, Option(metavar="NAME", help="The sandbox's agent.  [default: nnbf]")
    ] = None,
    seed: Annotated[int | None, Option(min=0, help="The world's seed.  [default: 0]")] = None,
    start: flags.Start = None,
    goal: flags.Goal = None,
    lengths: flags.Lengths = None,
    sets: flags.Sets = None,
) -> None:
    """Replay runs side by side, draw or film them, or enter a world yourself."""
    of_world = _given(start=start, goal=goal, lengths=lengths, **file_options)
    of_picture = _given(
        step=step,
        steps=_pair("--steps", steps, ":", "0:300"),
        size=_pair("--size", size, "x", "800x600"),
        panel=panel,
        optimum=optimum,
        node_labels=node_labels,
        edge_labels=edge_labels,
        wave=wave or None,
    )
    if overwrite and export is None:
        raise InputError("--overwrite goes with --export")
    if not (manual or sandbox):
        stray = of_world | _given(agent=agent, seed=seed, sets=sets or None)
        _refuse(stray, "goes with --manual or --sandbox: a saved run is played as it was")
        return _replay(runs, export, of_picture, overwrite=overwrite)
    if len(runs) > 1 or export or (manual and sandbox):
        raise InputError("--manual and --sandbox each take one world, and no --export")
    _refuse(of_picture, "is for saved runs, and not for --manual or --sandbox")
    if sandbox:
        return _sandbox(runs[0], agent or "nnbf", seed or 0, sets, of_world)
    _refuse(_given(agent=agent), "goes with --sandbox: with --manual, you are the agent")
    return _manual(runs[0], seed or 0, sets, of_world)


def _replay(names: list[str], file: Path | None, options: Options, *, overwrite: bool) -> None:
    from pathlearn.player.run import load_run

    for name in names:
        if name in WORLDS and not Path(name).exists():
            raise InputError(
                f"{name} is a world: add --manual or --sandbox, or first `pathlearn run {name}`"
            )
    first, *others = map(load_run, names)
    if file is None:
        first.play(beside=others, **options)
    else:
        first.export(file, beside=others, overwrite=overwrite, **options)
        terminal.say(f"Wrote {file}")


def _sandbox(world: str, agent: str, seed: int, sets: list[str] | None, given: Options) -> None:
    from pathlearn.cli.settings import sort_settings
    from pathlearn.envs.factory import world_spec
    from pathlearn.player.sandbox import SandboxPlayer

    with guards.blaming(agent):
        options, settings = sort_settings(world, [agent], sets, **given)
        env = world_spec(world, **options).build(seed)
        SandboxPlayer(env, agent, seed, settings[agent]).play(_NEEDS_SCREEN)


def _manual(world: str, seed: int, sets: list[str] | None, given: Options) -> None:
    from pathlearn.cli.settings import sort_settings
    from pathlearn.envs.factory import world_spec
    from pathlearn.player.manual import ManualPlayer

    options = {"time_limit": 10**9} | sort_settings(world, [], sets, **given)[0]
    player = ManualPlayer(world_spec(world, **options).build(seed), seed)
    player.play(_NEEDS_SCREEN)
    terminal.say(
        "\n".join(f"You {score}." for score in player.scores) or "You did not finish a walk."
    )


def _given(**values: object) -> Options:
    return {name: value for name, value in values.items() if value is not None}


def _pair(flag: str, text: str | None, between: str, example: str) -> tuple[int, int] | None:
    if text is None:
        return None
    if match := re.fullmatch(rf"(\d{{1,18}}){between}(\d{{1,18}})", text.strip().lower()):
        return int(match[1]), int(match[2])
    raise InputError(f"{flag} takes two whole numbers, as in {flag} {example}, not {text!r}")


def _refuse(given: Options, reason: str) -> None:
    for name, value in given.items():
        flag = _FLAG_OF.get(name, name).replace("_", "-")
        raise InputError(f"--{'no-' if value is False else ''}{flag} {reason}")
