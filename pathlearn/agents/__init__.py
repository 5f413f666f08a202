"""Agents that learn routes through `reset` and `step` alone, and the parts to build your own."""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.agents.base import Agent, Move, View
    from pathlearn.agents.dla import DLAAgent
    from pathlearn.agents.dla_compiled import learn_compiled
    from pathlearn.agents.exploration import Exploration
    from pathlearn.agents.nnbf import NNBFAgent
    from pathlearn.agents.rules import Rule
    from pathlearn.agents.thompson import ThompsonAgent
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            **dict.fromkeys(("Agent", "Move", "View"), "base"),
            "DLAAgent": "dla",
            "learn_compiled": "dla_compiled",
            "Exploration": "exploration",
            "NNBFAgent": "nnbf",
            "Rule": "rules",
            "ThompsonAgent": "thompson",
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
