"""The agents of a comparison: each with its settings, its label, and what it is given."""

import copy
import dataclasses
import pickle
from collections.abc import Mapping, Sequence
from typing import Any

import cloudpickle

from pathlearn.agents.catalog import AGENTS, is_neural, name_of
from pathlearn.agents.registry import agent_class, default_settings, make_agent
from pathlearn.envs.factory import WorldSpec
from pathlearn.experiments.fingerprint import Fingerprint
from pathlearn.experiments.notation import Entry, number_repeats, spelled, split_entry
from pathlearn.records.training import build_env
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import defaults_of
from pathlearn.support.types import Options
from pathlearn.task import Task

_LONGEST_VALUE = 24


@dataclasses.dataclass(frozen=True)
class AgentSpec:
    """`recipe` is the agent's class and its settings, which are pickled for another process.

    `given` is what the agent uses of what the world offers.
    """

    label: str
    name: str
    given: list[str]
    recipe: tuple[type, Options] | bytes

    def unpack(self) -> tuple[str | type, Options]:
        """What `make_agent` takes. The settings are a copy, so no run can alter the next one's."""
        recipe = self.recipe
        maker, settings = pickle.loads(recipe) if isinstance(recipe, bytes) else recipe
        try:
            settings = copy.deepcopy(settings)
        except TypeError:  # One holds an open file, or the like.
            settings = dict(settings)
        return self.name if self.name in AGENTS else maker, settings

    def packed(self) -> "AgentSpec":
        """With the user's code as it stands in memory, which a worker might not find on disk."""
        before = cloudpickle.list_registry_pickle_by_value()
        modules = Fingerprint(self.recipe).modules
        own = [module for name, module in modules.items() if name not in before]
        for by_value in (own, []):  # A module that holds a lock must be imported instead.
            try:
                for module in by_value:
                    cloudpickle.register_pickle_by_value(module)
                return dataclasses.replace(self, recipe=cloudpickle.dumps(self.recipe))
            except (pickle.PickleError, TypeError) as error:
                reason = error
            finally:
                for module in by_value:
                    cloudpickle.unregister_pickle_by_value(module)
        raise InputError(f"{self.label} cannot be sent to a worker ({reason}); use one job")


def line_up(
    agents: Sequence[Entry], settings: Mapping[Any, Mapping[str, Any]], task: Task
) -> list[AgentSpec]:
    """`settings` go by an agent's name or class, or by "name (2)" for its second entry."""
    if not agents or isinstance(agents, str | type):
        raise InputError(f"agents must be a list of one or more names, not {agents!r}")
    entries = [split_entry(each) for each in agents]
    titles = [_title(agent) for agent, _ in entries]
    keys, recipes = list[object](), []
    for (agent, own), title, numbered in zip(entries, titles, number_repeats(titles), strict=True):
        aliases = agent, title, numbered
        shared = {key: value for each in aliases for key, value in settings.get(each, {}).items()}
        keys += aliases
        recipes.append((agent_class(agent), dict(sorted((shared | own).items()))))
    if odd := [name for name in settings if name not in keys]:
        raise unknown("agent in the settings", odd[0], number_repeats(titles))
    names = [agent if isinstance(agent, str) else name_of(agent) for agent, _ in entries]
    labels = _labels(titles, recipes, [own for _, own in entries])
    return [
        AgentSpec(label, name, _given(recipe[0], task), recipe)
        for label, name, recipe in zip(labels, names, recipes, strict=True)
    ]


def full_settings(agent: AgentSpec, world: WorldSpec, seed: int) -> Options:
    """A built-in agent is made here, so a wrong setting is refused now and not on every seed."""
    maker, settings = agent.unpack()
    if not isinstance(maker, str):
        return defaults_of(maker, but="seed") | settings
    env = build_env(world, maker, seed)
    try:
        settings = default_settings(maker) | make_agent(maker, env, seed, **settings).settings
    except InputError as error:
        raise InputError(f"{agent.label}: {error}") from None
    return settings | ({"observation space": env.observation_space} if is_neural(maker) else {})


def _title(agent: str | type) -> str:
    if isinstance(agent, str):
        return agent
    return name_of(agent) if name_of(agent) in AGENTS else agent.__name__


def _given(maker: type, task: Task) -> list[str]:
    """An agent that does not say what it uses is taken to use everything."""
    offered = {"masks": True, "edges": task.topology is not None, "chart": task.chart is not None}
    uses = getattr(maker, "uses", offered)
    return [name for name, is_offered in offered.items() if is_offered and name in uses]


def _labels(
    titles: Sequence[str], recipes: Sequence[tuple[type, Options]], entered: Sequence[Options]
) -> list[str]:
    """Name each for the settings that it was `entered` with, and any that differ from a twin's."""
    labels = []
    for title, (maker, own), named in zip(titles, recipes, entered, strict=True):
        twins = [each for other, (_, each) in zip(titles, recipes, strict=True) if other == title]
        defaults = default_settings(title) if title in AGENTS else defaults_of(maker)
        differences = [
            f"{key}={_short((defaults | own).get(key))}"
            for key in dict.fromkeys(key for each in twins for key in each)
            if key in named or len({str(spelled((defaults | each).get(key))) for each in twins}) > 1
        ]
        labels.append(f"{title} ({', '.join(differences)})" if differences else title)
    return number_repeats(labels)


def _short(value: object) -> str:
    text = str(spelled(value))
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."
