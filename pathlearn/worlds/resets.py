"""What a reset does before an episode begins: it deals layouts and ends, and obeys its options."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from pathlearn.support.errors import InputError, unknown
from pathlearn.support.types import Array, Label
from pathlearn.worlds.draws import NO_SEED, draw_ends, draw_layouts
from pathlearn.worlds.ends import any_other_end
from pathlearn.worlds.layouts import checked_seed
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World

ResetOptions: TypeAlias = Mapping[str, Any]

_OPTIONS = ("start", "goal", "layout_seed")


def deal(walkers: Walkers, chosen: Array, picked: Array | None = None) -> None:
    """Draw what varies for each chosen walker. `picked` are layout seeds to take instead."""
    layouts, records, has_search = walkers.layouts, walkers.records, walkers.ends_vary
    if layouts is not None and (walkers.layouts_vary or picked is not None):
        picked = np.full(len(chosen), NO_SEED) if picked is None else picked
        draw_layouts(records, chosen, picked, *layouts.seed_table)
        laid = chosen if walkers.layouts_vary else chosen[picked != NO_SEED]
        if layouts.is_compiled and walkers.layouts_vary:
            layouts.lay(records, laid, walkers.own_tables())
            has_search = True
        elif len(laid):
            seeds = records["layout_seed"][laid].tolist()
            walkers.place(dict(zip(laid.tolist(), map(layouts.world, seeds), strict=True)))
    if has_search:
        draw_ends(records, chosen, walkers.ends_vary, *walkers.tables[:3])
        world = walkers.worlds[0]
        if world.map.graph.zones is not None:  # Which edges are open depends on the goal.
            walkers.place({i: walkers.world_of(i) for i in chosen.tolist()})
        if world.noise is not None:  # The tables do not hold the mean lengths.
            records["optimal_cost"][chosen] = np.nan


def prepare(
    walkers: Walkers,
    chosen: Array,
    generators: Sequence[np.random.Generator | None],
    options: Sequence[ResetOptions | None],
) -> None:
    """Deal, with a generator and options for each chosen walker. A generator rewinds its clock.

    An option that is refused leaves all as it was.
    """
    asked = {i: own for i, own in zip(chosen.tolist(), options, strict=True) if own}
    picked = np.array([_layout_seed(walkers, own or {}) for own in options], np.int64)
    with walkers.undone_on_error() if asked else contextlib.nullcontext():
        for i, generator in zip(chosen.tolist(), generators, strict=True):
            if generator is not None:
                walkers.seed(i, generator)
                walkers.rewind(i)
        deal(walkers, chosen, picked)
        _move_ends(walkers, asked)


def _layout_seed(walkers: Walkers, options: ResetOptions) -> int:
    if not isinstance(options, Mapping):
        raise InputError(f"reset options must be a dict, not {options!r:.80}")
    if options and walkers.worlds[0].map.is_sequence:
        raise InputError("a sequence takes no reset options: its target fixes the start and goal")
    if odd := [name for name in options if name not in _OPTIONS]:
        raise unknown("reset option", odd[0], _OPTIONS)
    if "layout_seed" not in options:
        return NO_SEED
    if walkers.layouts is None:
        raise InputError(
            "a reset can change the layout only of a maze, or of an arena made with layouts=, "
            "whose spaces have room for every layout"
        )
    return checked_seed(options["layout_seed"])


def _move_ends(walkers: Walkers, asked: Mapping[int, ResetOptions]) -> None:
    moved: dict[int, World] = {}
    alike: dict[tuple[World, int, int], World] = {}  # Walkers that ask the same share a world.
    for i, options in asked.items():
        if ends := {role: options[role] for role in ("start", "goal") if role in options}:
            world, phase = walkers.world_of(i), walkers.phase_of(i)
            if (key := (world, phase, id(options))) not in alike or walkers.ends_vary:
                seed = int(walkers.records["state"][i]) if walkers.ends_vary else None
                alike[key] = _with_ends(world, phase, ends, seed)
            moved[i] = alike[key]
    if moved:
        walkers.place(moved)


def _with_ends(world: World, phase: int, ends: dict[str, Label], seed: int | None) -> World:
    """An end that is not named stays where it is, or with a `seed` is drawn."""
    nodes = {role: world.node_of(end, role, phase) for role, end in ends.items()}
    start, goal = nodes.get("start"), nodes.get("goal")
    if seed is not None:
        start, goal = any_other_end(world.graph_in(phase), start, goal, seed)
    moved = world.with_ends(
        world.start if start is None else start, world.goal if goal is None else goal
    )
    moved.check_ends(phase)
    return moved
