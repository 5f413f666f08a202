"""One agent learning one world, scored at checkpoints as it goes."""

import contextlib
import json
import math
import time
from collections.abc import Generator, Iterator
from typing import Self

from pathlearn.agents.base import Agent
from pathlearn.agents.catalog import is_neural
from pathlearn.agents.registry import default_settings, make_agent
from pathlearn.agents.saving import is_code
from pathlearn.envs.factory import WorldSpec
from pathlearn.envs.walk import unwrap
from pathlearn.graph import Graph
from pathlearn.records.recorder import BudgetSpentError, Recorder, core_of
from pathlearn.records.recording import Recording, Testimony
from pathlearn.records.results import result_of, steps_to_optimal
from pathlearn.records.scoring import Learner, belief_of
from pathlearn.support.types import Env, Label, Options, Saved

_LEAST_BUDGET, _STEPS_PER_EDGE, _PATIENCE = 15_000, 4, 30
_MOST_ONE_HOT_NODES, _MOST_EDGES_ALWAYS_DRAWN = 1000, 2000
_LONGEST_CALL = 2000  # Steps; Ctrl-C, saving and the progress bar wait for a call to end.


def build_env(world: WorldSpec, agent: str | type, seed: int) -> Env:
    """On a large map a network gets sensors by default, as a one-hot node would sink it."""
    env = world.build(seed)
    graph = unwrap(env).graph
    is_large_map = graph.num_nodes > _MOST_ONE_HOT_NODES and graph.positions is not None
    if is_neural(agent) and is_large_map and "observation" not in world.options:
        return world.build(seed, observation="sensors")
    return env


def world_budget(graph: Graph) -> int:
    return max(_LEAST_BUDGET, _STEPS_PER_EDGE * graph.num_edges)


class Training:
    """The gap between checkpoints is `growth` of the steps since the world last changed.

    So where they fall depends on the world alone, and not on how learning is split into calls.
    Without `with_values`, they keep the plan but nothing to draw on the edges.
    """

    def __init__(
        self, env: Recorder, agent: Learner, *, growth: float = 0.01, with_values: bool = True
    ) -> None:
        self.env, self.core, self.recording, self.agent = env, env.core, env.recording, agent
        self.is_finished, self.last_step = False, self.recording.steps
        self._growth, self._with_values = growth, with_values
        self._drawn_at = 0  # The latest lasting checkpoint that asked for the edges' values.
        if not self.recording.checkpoints:
            self.checkpoint()

    @classmethod
    def begin(
        cls,
        env: Env,
        agent: str | type,
        seed: int,
        settings: Options,
        *,
        growth: float = 0.01,
        with_values: bool = True,
    ) -> Self:
        env.reset(seed=seed)  # An agent that seeds nothing itself still gets the same noise.
        name = agent if isinstance(agent, str) else agent.__name__
        recorder = Recorder(env, Recording.of(core_of(env).walkers, name, seed))
        try:
            made = make_agent(agent, recorder.outermost, seed, **settings)
        except BaseException:
            recorder.remove()
            raise
        defaults = default_settings(agent) if settings else {}
        recorder.recording.settings = {
            name: value
            for name, value in settings.items()
            if not is_code(value) and repr(value) != repr(defaults.get(name))
        }
        return cls(recorder, made, growth=growth, with_values=with_values)

    @property
    def stops_itself(self) -> bool:
        return bool(getattr(self.agent, "stops_itself", False))

    @property
    def default_budget(self) -> int:
        """The world's budget. An agent that stops by itself gets many times that to do so in."""
        return world_budget(self.recording.map.graph) * (_PATIENCE if self.stops_itself else 1)

    def learn(self, steps: int | None = None) -> Self:
        for _ in self.learning(steps):
            pass
        return self

    def learning(self, steps: int | None) -> Generator[None, None, None]:
        """Take `steps` more steps, yielding wherever it is safe to stop."""
        recording = self.recording
        self.last_step = recording.steps + (self.default_budget if steps is None else steps)
        self.is_finished = False
        with contextlib.suppress(GeneratorExit):
            while recording.steps < self.last_step and not self.is_finished:
                recording.drop_provisional_checkpoint()
                due = self._next_checkpoint()
                self._call_agent(min(due, self.last_step, recording.steps + _LONGEST_CALL))
                if recording.steps >= due:
                    gap = self._affordable_gap(self._drawn_at, 1 / 2)
                    is_small = recording.map.graph.num_edges <= _MOST_EDGES_ALWAYS_DRAWN
                    self.checkpoint(with_values=is_small or recording.steps >= self._drawn_at + gap)
                yield
        self.take_stock()

    def checkpoint(self, *, with_values: bool = True) -> None:
        recording = self.recording
        belief = belief_of(self.agent, self.core, with_values=self._with_values and with_values)
        recording.add_checkpoint(belief)
        if with_values:
            self._drawn_at = recording.steps

    def take_stock(self) -> None:
        """Bring the recording up to date, so that it can be saved or shown."""
        recording, agent = self.recording, self.agent
        recording.drop_provisional_checkpoint()
        if self._drawn_at != recording.steps:
            belief = belief_of(agent, self.core, with_values=self._with_values)
            recording.add_checkpoint(belief, is_provisional=True)
        report, remarks = {}, []
        if isinstance(agent, Agent):
            report, remarks = _as_json(agent.report()), agent.remarks()
        recording.testimony = Testimony(self._has_converged, self.stops_itself, report, remarks)

    @contextlib.contextmanager
    def editing(self) -> Iterator[None]:
        """Record what the body does to the world, and the agent's plan in the new one."""
        yield
        self.env.follow_world()
        self.checkpoint()

    def move_ends(self, **ends: Label) -> None:
        with self.editing():
            self.env.outermost.reset(options=ends)

    def close(self) -> None:
        """Leave the env's wrappers as they were."""
        self.env.remove()

    def steps_to_optimal(self, since: int = 0) -> int | None:
        return steps_to_optimal(self.recording, since)

    def result(self) -> Saved:
        return result_of(self.recording)

    @property
    def _has_converged(self) -> bool:
        return bool(getattr(self.agent, "converged", False))

    def _call_agent(self, until: int) -> None:
        recording, before, began = self.recording, self.recording.steps, time.perf_counter()
        self.env.budget = self.last_step
        try:
            with contextlib.suppress(BudgetSpentError):
                self.agent.learn(until - before)
        finally:
            self.env.budget = math.inf
        recording.seconds += time.perf_counter() - began
        self.is_finished = recording.steps == before or self._has_converged

    def _next_checkpoint(self) -> int:
        recording = self.recording
        last, now = recording.checkpoints[-1].step, recording.steps
        in_proportion = int(self._growth * (last - recording.changed_at))
        gap = max(1, in_proportion, self._affordable_gap(last, 1 / 10))
        return min(max(last + gap, now + 1), now + self.env.steps_to_change)

    def _affordable_gap(self, step: int, most_growth: float) -> int:
        """A checkpoint costs time in proportion to the edges, so large worlds get fewer."""
        recording = self.recording
        settled = step - recording.changed_at
        return min(int(most_growth * settled), (recording.map.graph.num_edges - 150) // 50)


def _as_json(report: Saved) -> Saved:
    """Make NumPy's values plain, and infinities null."""
    text = json.dumps(report, default=lambda value: value.tolist())
    plain: Saved = json.loads(text, parse_constant=lambda _: None)
    return plain
