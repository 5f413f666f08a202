"""One agent learning one world, scored at checkpoints as it goes."""

import contextlib
import time
from collections.abc import Generator
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn.agents.catalog import is_neural
from pathlearn.agents.registry import make_agent
from pathlearn.envs.factory import WorldSpec
from pathlearn.envs.walk import unwrap
from pathlearn.records.recorder import BudgetSpentError, Recorder
from pathlearn.records.recording import Recording, cost_ratio
from pathlearn.records.scoring import belief_of
from pathlearn.support.text import finite
from pathlearn.support.types import Array
from pathlearn.worlds.state import is_optimal

_LEAST_BUDGET, _STEPS_PER_EDGE, _PATIENCE = 15_000, 4, 30
_MOST_ONE_HOT_NODES = 1000
_LONGEST_CALL = 2000  # Steps; Ctrl-C and the progress bar wait for a call to end.


def build_env(world: WorldSpec, agent: str, seed: int) -> gym.Env[Any, Any]:
    """On a large map a network gets sensors by default, as a one-hot node would sink it."""
    env = world.build(seed)
    graph = unwrap(env).graph
    is_large_map = graph.num_nodes > _MOST_ONE_HOT_NODES and graph.positions is not None
    if is_neural(agent) and is_large_map and "observation" not in world.options:
        return world.build(seed, observation="sensors")
    return env


class Training:
    """The gap between checkpoints is `growth` of the steps since the world last changed."""

    def __init__(
        self, env: Recorder, agent: Any, *, growth: float = 0.01, with_values: bool = True
    ) -> None:
        self.env, self.core, self.recording, self.agent = env, unwrap(env), env.recording, agent
        self.seconds, self.is_finished = 0.0, False
        self._growth, self._with_values = growth, with_values
        if not self.recording.checkpoints:
            self.checkpoint()

    @classmethod
    def begin(
        cls,
        env: gym.Env[Any, Any],
        agent: Any,
        seed: int,
        settings: dict[str, Any],
        **detail: Any,
    ) -> "Training":
        env.reset(seed=seed)  # An agent that seeds nothing itself still gets the same noise.
        name = agent if isinstance(agent, str) else agent.__name__
        recorder = Recorder(env, Recording(unwrap(env).world.map, name, seed))
        made = make_agent(agent, recorder, seed, **settings)
        return cls(recorder, made, **detail)

    @property
    def default_budget(self) -> int:
        """The world's budget. An agent that stops by itself gets many times that to do so in."""
        budget = max(_LEAST_BUDGET, _STEPS_PER_EDGE * self.recording.map.graph.num_edges)
        return budget * (_PATIENCE if getattr(self.agent, "stops_itself", False) else 1)

    def learn(self, steps: int | None = None) -> "Training":
        for _ in self.learning(steps):
            pass
        return self

    def learning(self, steps: int | None) -> Generator[None, None, None]:
        """Take `steps` more steps, yielding wherever it is safe to stop."""
        recording = self.recording
        self.env.budget = end = recording.steps + (self.default_budget if steps is None else steps)
        self.is_finished = False
        try:
            while recording.steps < end and not self.is_finished:
                due = min(self._next_checkpoint(), end)
                self._call_agent(min(due - recording.steps, _LONGEST_CALL))
                if recording.steps >= due:
                    self.checkpoint()
                yield
        except GeneratorExit:
            pass
        if recording.checkpoints[-1].step < recording.steps:
            self.checkpoint()

    def checkpoint(self) -> None:
        belief = belief_of(self.agent, self.core, with_values=self._with_values)
        self.recording.add_checkpoint(belief, self.env.regret())

    def move_ends(self, **ends: Any) -> None:
        self.env.reset(options=ends)
        self.checkpoint()

    def steps_to_optimal(self, since: int = 0) -> int | None:
        """Steps from checkpoint `since` to the one from which the plan was optimal to the end."""
        steps, ratios = self.recording.learning_curve(since)
        return int(steps[-1] - steps[0]) if ratios[-1] == 1 else None

    def result(self) -> dict[str, Any]:
        recording = self.recording
        last, phase = recording.checkpoints[-1], recording.phases[-1]
        changed_at = recording.phase_starts[-1]
        optimum = np.empty(0) if phase.optimum is None else phase.optimum
        return {
            "agent": recording.agent,
            "world": recording.map.title,
            "seed": recording.seed,
            "steps": recording.steps,
            "path": self._labels(last.plan),
            "cost": finite(last.cost),
            "optimal_path": self._labels(phase.optimum),
            "optimal_cost": finite(phase.optimal_cost),
            "optimal": is_optimal(last.cost, phase.optimal_cost),
            "cost_ratio": finite(cost_ratio(last.cost, phase.optimal_cost)),
            "converged": bool(getattr(self.agent, "converged", False)),
            "steps_to_optimal": self.steps_to_optimal(),
            "changed_at": changed_at or None,
            "steps_to_recover": self.steps_to_optimal(recording.checkpoint_at(changed_at))
            if changed_at
            else None,
            "regret": finite(last.regret),
            "iterations": sum(start < recording.steps for start in recording.episode_starts),
            "samples_on_best_path": int(np.isin(recording.edges, optimum).sum()),
            "seconds": self.seconds,
        }

    def _call_agent(self, steps: int) -> None:
        before, began = self.recording.steps, time.perf_counter()
        with contextlib.suppress(BudgetSpentError):
            self.agent.learn(steps)
        self.seconds += time.perf_counter() - began
        self.is_finished = self.recording.steps == before or bool(
            getattr(self.agent, "converged", False)
        )

    def _next_checkpoint(self) -> int:
        recording = self.recording
        last = recording.checkpoints[-1].step
        settled = max(last - recording.phase_starts[-1], 0)
        # A checkpoint costs time in proportion to the edges, so large worlds get fewer.
        affordable = min(settled, (recording.map.graph.num_edges - 150) // 50)
        gap = max(1, int(self._growth * settled), affordable)
        return min(max(last + gap, recording.steps + 1), recording.steps + self.env.steps_to_change)

    def _labels(self, edges: Array | None) -> list[str] | None:
        graph = self.recording.map.graph
        if edges is None:
            return None
        return [graph.node_text(node) for node in (graph.sources[edges[0]], *graph.targets[edges])]
