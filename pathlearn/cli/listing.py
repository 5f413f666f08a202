"""`pathlearn list`"""

import textwrap
from collections.abc import Mapping
from typing import Any

from pathlearn.cli import terminal
from pathlearn.envs.registry import WORLDS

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
    from pathlearn.support.options import defaults_of

    shared = defaults_of(WalkEnv)

    def options(env: str, hidden: tuple[str, ...] = ()) -> dict[str, Any]:
        declared = defaults_of(getattr(envs, f"{env}Env")).items()
        return {name: each for name, each in declared if name not in (*_HIDDEN, *shared, *hidden)}

    lines = ["Worlds"]
    for name, (env, summary, _) in WORLDS.items():
        lines += _entry(name, summary, options(env, _UNUSED.get(name, ())))
    lines += _entry(
        "FILE",
        "a graph, a road network, a map or a maze; see pathlearn solve --help",
        options("Graph") | {"lengths": None},
    )
    lines += _entry("FILE", "an arena, as .toml or .geojson; it takes arena-dynamic's options", {})
    lines += _entry(
        "all of them",
        "also take these, of which sequence takes only time_limit",
        {name: each for name, each in shared.items() if name not in _HIDDEN},
    )
    lines += ["", "Agents"]
    for name, (_, summary) in AGENTS.items():
        if is_neural(name):
            lines += _entry(
                name, f"{summary}; takes any of its keywords (extra rl)", network_settings(name)
            )
        else:
            lines += _entry(name, summary, default_settings(name))
    lines += _entry("module:Class", "an agent of your own", {})
    terminal.say(
        "\n".join(
            [
                *lines,
                "",
                "Change one with --set KEY=VALUE. One shown bare suits itself to the world.",
            ]
        )
    )


def _entry(name: str, summary: str, options: Mapping[str, Any]) -> list[str]:
    words = [
        key if value is None else f"{key}={value}".replace(" ", "")
        for key, value in options.items()
    ]
    wrapped = textwrap.wrap("  ".join(words), 78, break_on_hyphens=False)
    return [f"  {name:<15}{summary}", *(" " * 19 + line for line in wrapped)]
