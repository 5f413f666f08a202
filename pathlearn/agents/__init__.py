"""Agents that learn routes through `reset` and `step` alone, and the parts to build your own.

Begin with `base`, the loop that every agent shares, and `experience`, the data that it passes on.
`links` is an agent's only way to its env, `planning` plans over the edges that an agent knows, and
`catalog` and `registry` find agents by name. The methods are in four folders: `hebbian` (NN-BF),
`automata` (DLA), `sampling` (Thompson and even sampling) and `baselines` (the rivals).
"""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.agents.automata.dla import DLAAgent
    from pathlearn.agents.base import Agent
    from pathlearn.agents.experience import Move, View
    from pathlearn.agents.hebbian.exploration import Exploration
    from pathlearn.agents.hebbian.nnbf import NNBFAgent
    from pathlearn.agents.hebbian.rules import Rule
    from pathlearn.agents.sampling.thompson import ThompsonAgent

__getattr__ = lazy_exports(
    __name__,
    {
        "Agent": "base",
        **dict.fromkeys(("Move", "View"), "experience"),
        "DLAAgent": "automata.dla",
        "Exploration": "hebbian.exploration",
        "NNBFAgent": "hebbian.nnbf",
        "Rule": "hebbian.rules",
        "ThompsonAgent": "sampling.thompson",
        # It compiles an agent and a world into one loop, so it lives above both.
        "learn_compiled": ".experiments.compiled",
    },
)

__all__ = [
    "Agent",
    "DLAAgent",
    "Exploration",
    "Move",
    "NNBFAgent",
    "Rule",
    "ThompsonAgent",
    "View",
    "learn_compiled",
]
