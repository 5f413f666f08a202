"""Sort `--set KEY=VALUE` into the world's options and each agent's settings."""

from collections.abc import Sequence

from pathlearn.agents.registry import agent_class, default_settings, takes_any_keyword
from pathlearn.envs.factory import option_names
from pathlearn.experiments.notation import number_repeats, parse_value
from pathlearn.support.errors import InputError, note, unknown
from pathlearn.support.types import Options

_ALWAYS_TEXT = ("start", "goal", "target", "alphabet", "title", "weight", "sheet", "delimiter")


def sort_settings(
    world: str, agents: Sequence[str], pairs: Sequence[str] | None, **flags: object
) -> tuple[Options, dict[str, Options]]:
    """A key goes to the world if that takes it, and else to every agent that does.

    `AGENT.KEY` goes to that agent alone, and `AGENT (2).KEY` to its second entry. `flags` are world
    options too, unless they are None.
    """
    options = {name: value for name, value in flags.items() if value is not None}
    settings: dict[str, Options] = {agent: {} for agent in agents}
    of_world = option_names(world)
    of_agent = {agent: list(default_settings(agent)) for agent in agents}
    seen: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, not {pair!r}")
        if seen.setdefault(name, text) != text:
            note(
                f"--set gives {name} more than once, and only one value counts; "
                "to compare two, enter the agent twice, as NAME(KEY=VALUE)"
            )
        owner, _, key = name.strip().rpartition(".")
        key = key.replace("-", "_")
        takers = [agent for agent in agents if key in of_agent[agent]] or [
            agent for agent in agents if ":" in agent and takes_any_keyword(agent_class(agent))
        ]
        if owner:
            if owner not in number_repeats(agents):
                raise unknown("agent in --set", owner, number_repeats(agents))
            settings.setdefault(owner, {})[key] = _parse(key, text)
        elif key in of_world:
            options[key] = _parse(key, text)
        elif takers:
            for agent in takers:
                settings[agent].setdefault(key, _parse(key, text))
        else:
            raise unknown("option", key, dict.fromkeys(sum(of_agent.values(), of_world)))
    return options, settings


def _parse(key: str, text: str) -> object:
    return text if key in _ALWAYS_TEXT and not text.startswith("[") else parse_value(text)
