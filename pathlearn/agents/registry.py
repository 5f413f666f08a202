"""Agents by name."""

import importlib
import inspect
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pathlearn.agents.baselines.tuned import network_settings
from pathlearn.agents.catalog import AGENTS, is_neural
from pathlearn.agents.saving import AGENT_FORMAT
from pathlearn.support.archive import open_archive
from pathlearn.support.errors import InputError, listing, unknown
from pathlearn.support.options import check_options, defaults_of
from pathlearn.support.types import Env, FilePath, Options, Saved

if TYPE_CHECKING:
    from pathlearn.agents.base import Agent


def make_agent(name: str | type, env: Env, seed: int = 0, **settings: Any) -> "Agent":
    """Make an agent that will learn in `env`.

    `name` is a built-in agent's, or your own class, or "module:Class". `seed` decides every
    random choice of the agent and of its env. `settings` go to the agent; `pathlearn list` shows
    each agent's.

    >>> from pathlearn import make_env
    >>> make_agent("nnbf", make_env("sequence", target="ACDF")).learn(100).plan()
    ['A', 'C', 'D', 'F']
    """
    maker = agent_class(name)
    if name not in AGENTS and not takes_any_keyword(maker):
        check_options(maker, settings, "setting")
    agent: Agent = maker(env, seed=seed, **settings)
    return agent


def load_agent(path: FilePath, env: Env, *, agent: str | None = None, **parts: Any) -> "Agent":
    """Load the agent saved at `path` into `env`, which goes back to the state it was saved in.

    `env` must be the same world. A file never chooses code to run, so pass your own again: an
    `agent` as "module:Class", and other `parts` by their settings' names, as in `rule=MyRule()`.
    """
    with open_archive(path, "agent", AGENT_FORMAT) as content:
        return agent_from_content(content, env, agent, parts)


def agent_from_content(
    content: Saved, env: Env, name: str | type | None, parts: Options
) -> "Agent":
    from pathlearn.agents.base import link_to

    if content["world"] != link_to(env).fingerprint:
        raise InputError("the agent was saved in another world: its graph or lengths differ")
    if content["agent"] in AGENTS:
        name = content["agent"]
    elif name is None:
        raise InputError(f"this is your own agent; to run its code, name it: {content['agent']}")
    if missing := [part for part in content["own_parts"] if part not in parts]:
        raise InputError(f"the agent was saved with your own {listing(missing)}; pass it again")
    agent = make_agent(name, env, content["seed"], **content["settings"] | parts)
    agent.restore_saved(content)
    return agent


def agent_class(name: str | type) -> Any:
    if isinstance(name, type):
        return name
    if name in AGENTS:
        module, _, attribute = AGENTS[name][0].partition(":")
        return getattr(importlib.import_module(module), attribute)
    if not isinstance(name, str) or ":" not in name:
        raise unknown("agent", name, AGENTS)
    module, _, attribute = name.partition(":")
    if (folder := str(Path.cwd())) not in sys.path:  # As `python -m` would.
        sys.path.append(folder)
    try:
        found = getattr(importlib.import_module(module), attribute)
    except Exception as error:  # The user's module may raise anything.
        raise InputError(f"cannot load the agent {name}: {type(error).__name__}: {error}") from None
    if not (hasattr(found, "learn") and (hasattr(found, "plan") or hasattr(found, "predict"))):
        raise InputError(f"the agent {name} needs the methods learn(steps) and plan()")
    return found


def default_settings(name: str | type) -> Options:
    """Every setting that an agent takes, with its default."""
    maker = agent_class(name)
    found = defaults_of(maker.algorithm if is_neural(name) else maker, but="seed")
    return found | network_settings(str(name)) if is_neural(name) else found


def takes_any_keyword(maker: Any) -> bool:
    parameters = inspect.signature(maker.__init__).parameters.values()
    return any(each.kind is each.VAR_KEYWORD for each in parameters)
