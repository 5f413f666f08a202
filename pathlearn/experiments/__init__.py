"""Compare agents over many seeds, and report the outcome."""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.experiments.comparison import compare
    from pathlearn.experiments.store import load_comparison
else:
    __getattr__ = lazy_exports(__name__, {"compare": "comparison", "load_comparison": "store"})

__all__ = ["compare", "load_comparison"]
