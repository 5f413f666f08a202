"""Compare agents over many seeds, and report the outcome.

`comparison` lines the agents up and hands each `trial` to the `workers`. The `store` keeps what
is finished, under a `fingerprint` of the code. The `summary` and the `curves` are estimated from
the trials, and shown as `tables`, `figures` and a `report`.
"""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.experiments.comparison import compare
    from pathlearn.experiments.outcome import load_comparison
else:
    __getattr__ = lazy_exports(__name__, {"compare": "comparison", "load_comparison": "outcome"})

__all__ = ["compare", "load_comparison"]
