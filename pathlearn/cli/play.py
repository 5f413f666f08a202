"""`pathlearn play`"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from pathlearn.cli import flags, terminal
from pathlearn.envs.registry import WORLDS
from pathlearn.support.errors import InputError
from pathlearn.support.progress import progress

_NEEDS_SCREEN = "run this on a desktop, or over ssh -X"


@flags.with_file_flags
def play(
    file_options: dict[str, Any],
    runs: Annotated[
        list[str],
        Argument(metavar="RUN...", help="Saved runs; or a world, with --manual or --sandbox."),
    ],
    export: Annotated[
        Path | None, Option(metavar="FILE", help="Write a .gif, an .mp4 or a .png contact sheet.")
    ] = None,
    overwrite: flags.Overwrite = False,
    manual: Annotated[bool, Option("--manual", help="Walk the world yourself.")] = False,
    sandbox: Annotated[
        bool, Option("--sandbox", help="Edit an arena while an agent learns it.")
    ] = False,
    agent: Annotated[str, Option(metavar="NAME", help="The sandbox's agent.")] = "nnbf",
    seed: Annotated[int, Option(min=0, help="The world's seed.")] = 0,
    start: flags.Start = None,
    goal: flags.Goal = None,
    lengths: flags.Lengths = None,
    sets: flags.Sets = None,
) -> None:
    """Replay runs side by side, film them, or enter a world yourself."""
    if not (manual or sandbox):
        return _replay(runs, export, overwrite)
    if len(runs) > 1 or export or (manual and sandbox):
        raise InputError("--manual and --sandbox each take one world, and no --export")
    from pathlearn.cli.settings import sort_settings
    from pathlearn.envs.factory import world_spec
    from pathlearn.player.manual import ManualPlayer
    from pathlearn.player.sandbox import SandboxPlayer

    options, settings = sort_settings(
        runs[0], [agent], sets, start=start, goal=goal, lengths=lengths, **file_options
    )
    world = world_spec(runs[0], **options)
    if sandbox:
        return SandboxPlayer(world.build(seed), agent, seed, settings[agent]).play(_NEEDS_SCREEN)
    player = ManualPlayer(world.build(seed, time_limit=10**9), seed)
    player.play(_NEEDS_SCREEN)
    return terminal.say(
        "\n".join(f"You {score}." for score in player.scores) or "You did not finish a walk."
    )


def _replay(runs: list[str], film: Path | None, overwrite: bool) -> None:
    from pathlearn.player.export import export
    from pathlearn.player.replay import Player
    from pathlearn.records.storage import load_recording

    for name in runs:
        if name in WORLDS and not Path(name).exists():
            raise InputError(
                f"{name} is a world: add --manual or --sandbox, or first `pathlearn run {name}`"
            )
    recordings = [load_recording(name) for name in runs]
    if film is None:
        Player(recordings).play(
            "add --export FILE.gif, FILE.mp4 or FILE.png to write a film or a picture"
        )
    else:
        with progress(f"Writing {film}"):
            export(recordings, film, overwrite=overwrite)
        terminal.say(f"Wrote {film}")
