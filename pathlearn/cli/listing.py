"""`pathlearn list`"""

import textwrap
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from pathlearn.cli import terminal
from pathlearn.envs.registry import WORLDS
from pathlearn.support.options import options_of

_WIDTH = 79
_LEGEND = (
    "Change an option with --set KEY=VALUE. The value shown, or the first of several, is the "
    "default. An option with none is off, or suits itself to the world."
)
_HIDDEN = ("graph", "title", "render_mode", "editable")
_UNUSED = {
    **dict.fromkeys(("example", "graph2", "graph3"), ("size", "out_degree", "hops", "layout_seed")),
    "bridge": ("out_degree", "hops"),
}


def list_all() -> None:
    """Name the worlds, the agents, and the options that --set takes."""
    from pathlearn import envs
    from pathlearn.agents.baselines.tuned import network_settings
    from pathlearn.agents.catalog import AGENTS, is_neural
    from pathlearn.agents.registry import default_settings
    from pathlearn.envs.walk import WalkEnv

    shared = _world_options(WalkEnv, ())

    def options(env: str, hidden: tuple[str, ...] = ()) -> dict[str, Any]:
        return _world_options(getattr(envs, f"{env}Env"), (*shared, *hidden))

    lines = ["Worlds"]
    for name, (env, summary, _) in WORLDS.items():
        lines += _entry(name, summary, options(env, _UNUSED.get(name, ())))
    lines += _entry(
        "FILE",
        "a graph, a road network, a map or a maze; it also takes the flags for files",
        options("Graph") | {"lengths": None},
    )
    lines += _entry("FILE", "an arena, as .toml or .geojson, with arena-dynamic's options", {})
    lines += ["", *_entry("any world", "also takes these, but sequence only time_limit", shared)]
    lines += ["", "Agents"]
    for name, (_, summary) in AGENTS.items():
        if is_neural(name):
            lines += _entry(
                name, f"{summary}; takes any of its keywords (extra rl)", network_settings(name)
            )
        else:
            lines += _entry(name, summary, default_settings(name))
    lines += _entry("module:Class", "an agent of your own", {})
    terminal.say("\n".join([*lines, "", *textwrap.wrap(_LEGEND, _WIDTH)]))


def _world_options(env: type, hidden: tuple[str, ...]) -> dict[str, Any]:
    """Each option's default or, if it is one of a few words, all of them with the default first."""
    shown = {}
    for name, option in options_of(env).items():
        if name not in (*_HIDDEN, *hidden):
            is_choice = get_origin(option.annotation) is Literal
            words = dict.fromkeys([option.default, *get_args(option.annotation)])
            shown[name] = "|".join(words) if is_choice else option.default
    return shown


def _entry(name: str, summary: str, options: Mapping[str, Any]) -> list[str]:
    words = [
        key if value is None else f"{key}={value}".replace(" ", "")
        for key, value in options.items()
    ]
    return [
        *_wrapped(summary, f"  {name:<15}"),
        *_wrapped("  ".join(words), " " * 19),
    ]


def _wrapped(text: str, margin: str) -> list[str]:
    later = " " * len(margin)
    return textwrap.wrap(
        text, _WIDTH, initial_indent=margin, subsequent_indent=later, break_on_hyphens=False
    )
