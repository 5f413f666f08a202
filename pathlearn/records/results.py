"""A run's measures, from its recording alone. docs/runs.md says what each one means."""

import math

import numpy as np

from pathlearn.records.recording import Recording, cost_ratio
from pathlearn.support.text import finite
from pathlearn.support.types import Array, Saved
from pathlearn.worlds.state import WorldMap, is_optimal


def result_of(recording: Recording) -> Saved:
    """The agent's own report is added, but it cannot replace a measure."""
    last, times = recording.checkpoints[-1], _learning_times(recording)
    truth, episodes = recording.truths[last.phase], recording.episodes()
    possible = np.isfinite(episodes.optima)
    least, regret = math.fsum(episodes.optima[possible]), math.fsum(episodes.regrets[possible])
    result = {
        "agent": recording.agent,
        "world": recording.map.title,
        "seed": recording.seed,
        "steps": recording.steps,
        "path": _labels(truth.map, last.plan),
        "cost": finite(last.cost),
        "optimal_path": _labels(truth.map, truth.state.optimum),
        "optimal_cost": finite(last.optimal_cost),
        "optimal": is_optimal(last.cost, last.optimal_cost) if recording.has_plans else None,
        "cost_ratio": finite(cost_ratio(last.cost, last.optimal_cost)),
        "converged": recording.testimony.converged,
        **(dict.fromkeys(times) if recording.varies else times),
        "changed_at": recording.changed_at or None,
        "regret": finite(last.regret),
        "iterations": len(np.unique(recording.numbers_of_steps(recording.episode_beginnings))),
        "goals": int(episodes.reached.sum()),
        "episode_cost_ratio": finite(cost_ratio(least + regret, least)) if possible.any() else None,
        "varies": recording.varies,
        "samples_on_best_path": _steps_on_best_path(recording),
        "seconds": recording.seconds if recording.has_plans else None,
    }
    return result | recording.testimony.report | result


def steps_to_optimal(recording: Recording, since: int = 0) -> int | None:
    """Steps from checkpoint `since` to the one from which the plan was optimal to the end."""
    steps, ratios = recording.learning_curve(since)
    return int(steps[-1] - steps[0]) if ratios[-1] == 1 else None


def _learning_times(recording: Recording) -> Saved:
    """They have no meaning where each episode has a best route of its own."""
    steps, ratios = recording.learning_curve()
    change = recording.checkpoint_at(recording.changed_at)
    return {
        "first_optimal": next(iter(steps[ratios == 1].tolist()), None),
        "steps_to_optimal": steps_to_optimal(recording),
        "steps_to_recover": steps_to_optimal(recording, change) if recording.changed_at else None,
    }


def _steps_on_best_path(recording: Recording) -> int:
    """The best path is the last one or, where the world varies, each episode's own."""
    last, count = recording.truths[recording.checkpoints[-1].phase], 0
    for truth, _, edges in recording.steps_by_truth():
        optimum = (truth if recording.varies else last).state.optimum
        count += 0 if optimum is None else int(np.isin(edges, optimum).sum())
    return count


def _labels(world_map: WorldMap, edges: Array | None) -> list[str] | None:
    if edges is None:
        return None
    if world_map.letters is not None:
        return list(map(str, world_map.labels_along(edges)))
    graph = world_map.graph
    return [graph.node_text(node) for node in (graph.sources[edges[0]], *graph.targets[edges])]
