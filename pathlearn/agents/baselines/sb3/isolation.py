"""Keep a network's numbers apart from whatever else the process does."""

import contextlib
import random
from collections.abc import Iterator
from typing import Any

import numpy as np
import torch


class OwnRandomness:
    """SB3 seeds and draws from the global generators. In `use`, those are this object's own."""

    def __init__(self) -> None:
        self._states = _states()

    @contextlib.contextmanager
    def use(self) -> Iterator[None]:
        outside = _states()
        _set_states(*self._states)
        try:
            with one_thread():
                yield
        finally:
            self._states = _states()
            _set_states(*outside)


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """These networks are too small to gain from threads, and their sums would depend on them."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _states() -> tuple[torch.Tensor, Any, Any]:
    return torch.get_rng_state(), np.random.get_state(), random.getstate()  # noqa: NPY002


def _set_states(of_torch: torch.Tensor, of_numpy: Any, of_python: Any) -> None:
    torch.set_rng_state(of_torch)
    np.random.set_state(of_numpy)  # noqa: NPY002
    random.setstate(of_python)
