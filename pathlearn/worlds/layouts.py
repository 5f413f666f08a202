"""A family of worlds with the same nodes and actions, of which a seed picks one."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.types import Array
from pathlearn.worlds.tables import Tables
from pathlearn.worlds.world import World

Seeds: TypeAlias = Sequence[int] | int | str

_LAST_SEED = 2**62


class Layouts(ABC):
    """Worlds by seed. Each reset draws from `seeds`, if any; `first` is that of `first_seed`."""

    moves_places = False  # Do layouts differ in their nodes' positions and their edges' lengths?
    is_compiled = False  # Can `lay` write a layout into tables, with no `World` made?

    def __init__(self, layouts: Seeds | None, layout_seed: int) -> None:
        if layouts is not None and layout_seed:
            raise InputError(
                "give layouts or layout_seed, not both; "
                'reset(options={"layout_seed": ...}) picks a layout for one episode'
            )
        self.seeds = None if layouts is None else _seeds(layouts)
        self.first_seed = checked_seed(layout_seed) if self.seeds is None else int(self.seeds[0])
        self.first = self.world(self.first_seed)

    @cached_property
    def seed_table(self) -> tuple[Array, int, int]:
        """The seeds as `draw_layouts` takes them."""
        if isinstance(self.seeds, range):
            return np.array([self.seeds.start]), self.seeds.step, len(self.seeds)
        listed = np.empty(0, np.int64) if self.seeds is None else self.seeds
        return listed, 0, len(listed)

    @abstractmethod
    def world(self, seed: int) -> World: ...

    @property
    @abstractmethod
    def fingerprint(self) -> str:
        """The same for any seeds, so that an agent trained on some can be tested on others."""

    def lay(self, walkers: Array, chosen: Array, tables: Tables) -> None:
        """Write each chosen walker's layout into its own row of flags, and give it the ends."""
        raise NotImplementedError


def checked_seed(seed: object) -> int:
    if isinstance(seed, int | np.integer) and type(seed) is not bool and 0 <= seed < _LAST_SEED:
        return int(seed)
    raise InputError(f"a layout_seed must be a whole number, at least 0, not {seed!r}")


def _seeds(layouts: object) -> range | Array:
    """A count n stands for range(n), and so does text such as "range(100, 200)" or "100:200"."""
    text = isinstance(layouts, str) and re.sub(r"^range\((.*)\)$", r"\1", layouts.replace(" ", ""))
    if text and re.fullmatch(r"\d{1,18}([:,]\d{1,18}([:,]-?[1-9]\d{0,17})?)?", text):
        layouts = range(*map(int, re.split("[:,]", text)))
    elif isinstance(layouts, int | np.integer) and type(layouts) is not bool:
        layouts = range(layouts)
    if isinstance(layouts, range) and layouts:
        checked_seed(layouts[0]), checked_seed(layouts[-1])
        return layouts
    if isinstance(layouts, list | tuple | np.ndarray) and np.ndim(layouts) and len(layouts):
        return np.array([checked_seed(seed) for seed in layouts], np.int64)
    raise InputError(f"layouts must be one or more seeds, such as range(1000), not {layouts!r:.80}")
