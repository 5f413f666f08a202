"""One agent on one seed: the unit of a comparison, which any process or machine can run."""

import contextlib
import sys
import tempfile
import threading
import traceback
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pathlearn.agents.catalog import AGENTS
from pathlearn.agents.registry import make_agent
from pathlearn.envs.factory import WorldSpec
from pathlearn.experiments.horizon import follow_plan, travel
from pathlearn.experiments.lineup import AgentSpec
from pathlearn.experiments.provenance import versions
from pathlearn.experiments.transfer import transfer
from pathlearn.records.recording import Recording
from pathlearn.records.storage import save_recording
from pathlearn.records.training import Training, build_env
from pathlearn.support.errors import InputWarning
from pathlearn.support.source import source_digest
from pathlearn.support.text import finite
from pathlearn.support.types import Saved
from pathlearn.support.version import __version__

# A Dask worker may have several threads, and they would share torch's random generator.
_ONE_AT_A_TIME = threading.Lock()
_MEASURES = (
    *("steps", "path", "cost", "optimal_path", "optimal_cost", "cost_ratio", "steps_to_optimal"),
    *("first_optimal", "changed_at", "steps_to_recover", "regret", "regret_while_learning"),
    *("goals", "episode_cost_ratio", "iterations", "samples_on_best_path", "seconds", "history"),
    *("transfer", "plan_edges", "world", "versions", "out"),
)
_WARM_UP_STEPS = 400
_warmed_up: set[tuple[str, str]] = set()


@dataclass(frozen=True)
class Protocol:
    """What every trial of a comparison shares. `source` is a digest of pathlearn itself."""

    world: WorldSpec
    steps: int | None
    horizon: int
    transfer_steps: int
    source: str


class Trial(NamedTuple):
    """`record` is the file from which it is played. A worker may share no disk to put it on."""

    result: Saved
    record: bytes = b""


def run_trials(protocol: Protocol, agent: AgentSpec, seeds: list[int]) -> list[Trial]:
    trials = []
    # An agent's prints must not land in `--json`; the parent has already shown the input's notes.
    with (
        _ONE_AT_A_TIME,
        contextlib.redirect_stdout(sys.stderr),
        warnings.catch_warnings(action="ignore", category=InputWarning),
    ):
        for seed in seeds:
            try:
                trials.append(_run_trial(protocol, agent, seed))
            except (Exception, SystemExit) as error:  # One failure must not lose the others.
                trials.append(failure(agent, seed, describe(error)))
    return trials


def run_trials_elsewhere(protocol: Protocol, agent: AgentSpec, seeds: list[int]) -> list[Trial]:
    """The same for a worker, which must have the very code that the results will be filed under."""
    if source_digest() != protocol.source:
        reason = f"its worker has another pathlearn ({__version__}, or an edited copy)"
        return [failure(agent, seed, reason) for seed in seeds]
    return run_trials(protocol, agent, seeds)


def failure(agent: AgentSpec, seed: int, reason: str) -> Trial:
    outcome = {"optimal": False, "converged": False, "curve": [[0, None]], "error": reason}
    return Trial(_names(agent) | {"seed": seed} | dict.fromkeys(_MEASURES) | outcome)


def describe(error: BaseException) -> str:
    place = ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        # Code that was sent to a worker has lost its file's name, but its module has not.
        place = f" ({frame.f_globals.get('__file__') or frame.f_code.co_filename}, line {line})"
    return f"{type(error).__name__}: {error}{place}"


def _run_trial(protocol: Protocol, agent: AgentSpec, seed: int) -> Trial:
    _warm_up(protocol.world, agent, seed)
    maker, settings = agent.unpack()
    env = build_env(protocol.world, agent.name, seed)
    run = Training.begin(env, maker, seed, settings, with_values=False)
    recording = run.recording
    recording.agent = agent.label
    learned = run.learn(protocol.steps).result()
    follow_plan(run, protocol.horizon)

    steps, ratios = recording.learning_curve()
    plan = recording.checkpoints[-1].plan
    of_learning = ("steps", "iterations", "samples_on_best_path", "seconds")
    result = run.result() | {name: learned[name] for name in of_learning}
    result |= _names(agent) | travel(run, protocol.horizon)
    result |= {
        "regret_while_learning": learned["regret"],
        "curve": [[int(step), finite(ratio)] for step, ratio in zip(steps, ratios, strict=True)],
        "changes": recording.phase_starts[1:] if result["changed_at"] else [],
        "plan_edges": None if plan is None else plan.tolist(),
        "versions": versions(agent.name),
        "out": None,
        "error": None,
    }
    record = _as_file(recording)
    return Trial(result | {"transfer": transfer(run, seed, protocol.transfer_steps)}, record)


def _names(agent: AgentSpec) -> Saved:
    return {"agent": agent.name, "label": agent.label, "given": agent.given}


def _warm_up(world: WorldSpec, agent: AgentSpec, seed: int) -> None:
    """Load a built-in agent's compiled code now, or its first run would be timed for it."""
    if agent.name in AGENTS and (agent.label, world.env) not in _warmed_up:
        maker, settings = agent.unpack()
        env = build_env(world, agent.name, seed)
        make_agent(maker, env, seed, **settings).learn(_WARM_UP_STEPS).plan()
        _warmed_up.add((agent.label, world.env))


def _as_file(recording: Recording) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        save_recording(recording, path := Path(folder, "run.zip"), overwrite=False)
        return path.read_bytes()
