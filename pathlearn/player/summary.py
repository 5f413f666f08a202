"""A run's result in words, for a terminal or a notebook."""

from pathlearn.player.panel import verdict
from pathlearn.records.recording import Recording
from pathlearn.support.text import number_text
from pathlearn.support.types import Saved


def headline(recording: Recording) -> str:
    testimony, ending = recording.testimony, "ran for"
    if testimony.converged or testimony.stops_itself:
        ending = "converged after" if testimony.converged else "did not converge in"
    seed = "" if recording.seed is None else f", seed {recording.seed}"
    return f"{recording.agent} on {recording.map.title}{seed}: {ending} {recording.steps:,} steps"


def findings(recording: Recording, result: Saved) -> list[str]:
    """Where there is no one plan to judge, the episodes are judged."""
    regret = f"regret {number_text(result['regret'], 6)}"
    if recording.varies or not recording.has_plans:
        lines = [f"Result: {_of_episodes(len(recording.episodes().ends), result)}; {regret}."]
    else:
        lines = [f"Result: {verdict(recording.scene_at(recording.steps))}."]
        if recording.map.kind == "stochastic":
            lines.append(
                f"{result['iterations']:,} iterations, {result['steps']:,} samples "
                f"({result['samples_on_best_path']:,} on the best path), {regret}."
            )
    return [*lines, *recording.testimony.remarks]


def _of_episodes(count: int, result: Saved) -> str:
    if not count:
        return "no episode has ended"
    text = f"{result['goals']:,} of {count:,} episodes reached the goal"
    ratio = result["episode_cost_ratio"]
    return text if ratio is None else f"{text}, at {ratio:.2f} times the optimal cost"
