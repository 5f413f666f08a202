"""Sort `--set KEY=VALUE` into the world's options and each agent's settings."""

import ast
import contextlib
from collections.abc import Sequence
from typing import Any

from pathlearn.agents.registry import agent_class, default_settings, takes_any_keyword
from pathlearn.envs.factory import option_names
from pathlearn.support.errors import InputError, unknown

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_ALWAYS_TEXT = ("start", "goal", "target", "alphabet", "title", "weight", "sheet", "delimiter")


def sort_settings(
    world: str, agents: Sequence[str], pairs: Sequence[str] | None, **flags: Any
) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """A key goes to the world if that takes it, and else to every agent that does.

    `AGENT.KEY` goes to that agent alone. `flags` are world options too, unless they are None.
    """
    options = {name: value for name, value in flags.items() if value is not None}
    settings: dict[str, dict[str, Any]] = {agent: {} for agent in agents}
    of_world = option_names(world)
    of_agent = {agent: list(default_settings(agent)) for agent in agents}
    for pair in pairs or ():
        name, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, not {pair!r}")
        owner, _, key = name.strip().rpartition(".")
        key = key.replace("-", "_")
        takers = [agent for agent in agents if key in of_agent[agent]] or [
            agent for agent in agents if ":" in agent and takes_any_keyword(agent_class(agent))
        ]
        if owner:
            if owner not in settings:
                raise unknown("agent in --set", owner, agents)
            settings[owner][key] = _parse(key, text)
        elif key in of_world:
            options[key] = _parse(key, text)
        elif takers:
            for agent in takers:
                settings[agent].setdefault(key, _parse(key, text))
        else:
            raise unknown("option", key, dict.fromkeys(sum(of_agent.values(), of_world)))
    return options, settings


def _parse(key: str, text: str) -> Any:
    if key in _ALWAYS_TEXT and not text.startswith("["):
        return text
    with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text.strip())
    return text
