"""From what a user asks for to a `Training`: a new one, or a saved one that goes on."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import gymnasium as gym

from pathlearn.agents.catalog import AGENTS, name_of
from pathlearn.agents.registry import (
    agent_class,
    agent_from_content,
    default_settings,
    takes_any_keyword,
)
from pathlearn.agents.saving import is_code
from pathlearn.envs.factory import option_names, world_spec
from pathlearn.envs.registry import WORLDS
from pathlearn.records.recorder import Recorder, core_of
from pathlearn.records.recording import Recording
from pathlearn.records.storage import Snapshot
from pathlearn.records.training import Training, build_env
from pathlearn.support.errors import InputError, listing, unknown
from pathlearn.support.options import is_whole
from pathlearn.support.types import Env, Options, Saved


class Request(NamedTuple):
    """What to run. None stands for the default or, on resuming, for what was saved."""

    world: object
    agent: str | type | None
    seed: int | None
    options: Options
    settings: Options

    def with_keywords(self, keywords: Mapping[str, object], agent: str | type) -> "Request":
        """A keyword goes to the world if that takes it, and else to the agent if that does."""
        options, settings = dict(self.options), dict(self.settings)
        if not keywords:
            return self
        is_named = isinstance(self.world, str | os.PathLike)
        of_world = [*option_names(str(self.world)), "max_episode_steps"] if is_named else []
        of_agent = list(default_settings(agent))
        for name, value in keywords.items():
            if name in of_world:
                options[name] = value
            elif name in of_agent or _is_env(self.world) or self.world is None:
                settings[name] = value
            elif not is_named:
                options[name] = value
            elif agent not in AGENTS and takes_any_keyword(agent_class(agent)):
                settings[name] = value
            else:
                raise unknown("option", name, dict.fromkeys(of_agent + of_world))
        return self._replace(options=options, settings=settings)

    @property
    def recipe(self) -> Saved | None:
        """How to build the world again, unless it or an option is an object of the caller's."""
        options = dict(self.options)
        if isinstance(options.get("layouts"), range):
            options["layouts"] = repr(options["layouts"])
        if not isinstance(self.world, str | os.PathLike) or is_code(options):
            return None
        where = self.world if self.world in WORLDS else str(Path(self.world).absolute())
        return {"world": where, "options": options}


def begin(request: Request) -> Training:
    agent, seed = request.agent or "nnbf", 0 if request.seed is None else request.seed
    if request.world is None:
        raise InputError("name a world, such as arena; `pathlearn list` has them")
    if not isinstance(agent, str | type):
        raise InputError(
            f"a run makes its own agent, so give a name or a class, not {agent!r}. To record an "
            "agent that you make yourself, give it the env pathlearn.record(env)"
        )
    if not is_whole(seed) or not 0 <= seed < 2**32:
        raise InputError(f"the seed must be a whole number from 0 to 2^32 - 1, not {seed!r}")
    return Training.begin(_env_for(request, agent, int(seed)), agent, int(seed), request.settings)


def resume(saved: Snapshot, request: Request) -> Training:
    """A world in the request replaces the saved recipe, as for a file that has moved."""
    recording, learner = saved.recording, saved.learner
    if learner is None or recording.seed is None:
        raise InputError("this run was saved without its agent, so it cannot be resumed")
    parts = {name: each for name, each in request.settings.items() if name in learner["own_parts"]}
    _refuse_changes(request, learner, recording.agent, recording.seed)
    if request.world is None:
        if saved.recipe is None:
            raise InputError(
                "this run's world was made in Python, so give it again: "
                "pathlearn.run(world, resume=folder)"
            )
        request = request._replace(**saved.recipe)
    env = _env_for(request, recording.agent, recording.seed)
    recorder = Recorder(env, Recording.of(core_of(env).walkers, ""))
    try:
        # The agent restores the env through the recorder, whose own recording is then dropped.
        agent = agent_from_content(learner, recorder.outermost, request.agent, parts)
        if not recorder.core.world_state.is_like(recording.phase_at(recording.steps)):
            raise InputError("the run had another start or goal")
    except BaseException:
        recorder.remove()
        raise
    recorder.carry_on(recording)
    return Training(recorder, agent)


def _refuse_changes(request: Request, learner: Saved, agent: str, seed: int) -> None:
    asked = name_of(request.agent) if isinstance(request.agent, type) else request.agent
    kept = learner["settings"]
    if (
        (request.options and request.world is None)
        or asked not in (None, agent, learner["agent"])
        or request.seed not in (None, seed)
        or any(
            name not in learner["own_parts"] and kept.get(name) != value
            for name, value in request.settings.items()
        )
    ):
        raise InputError(f"a resumed run keeps its settings, agent ({agent}) and seed ({seed})")


def _env_for(request: Request, agent: str | type, seed: int) -> Env:
    world = request.world
    if not _is_env(world):
        return build_env(world_spec(world, **request.options), agent, seed)
    if not isinstance(world, gym.Env):
        raise InputError("a run takes one env; to train a network on many, give it n_envs")
    core_of(world)
    if request.options:
        raise InputError(
            f"this env is already made, so give {listing(request.options)} to make_env"
        )
    return world


def _is_env(world: object) -> bool:
    return isinstance(world, gym.Env) or hasattr(world, "num_envs")
