"""Compare agents over many seeds, and report the outcome.

Start at `comparison`. It makes a `lineup` of the agents, and hands each `trial`, which is one agent
on one seed, to the `workers`. Every trial is scored up to the same `horizon`. The `store` keeps the
finished ones under a `fingerprint` of their code. The `summary` and the `curves` are estimated from
them, and shown as `tables`, `figures`, CSV `rows` and a `report`.
"""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.experiments.comparison import compare
    from pathlearn.experiments.outcome import load_comparison
else:
    __getattr__ = lazy_exports(__name__, {"compare": "comparison", "load_comparison": "outcome"})

__all__ = ["compare", "load_comparison"]
