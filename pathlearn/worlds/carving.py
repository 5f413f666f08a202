"""Mazes, drawn in compiled code, so that a vector env can have a new one at every reset.

`walls[y * width + x]` is true for a wall. A maze's *rooms* are the cells whose x and y are even.
"""

from typing import Any

import numpy as np

from pathlearn.graph.sampling import uniform
from pathlearn.support.jit import jit, leaf_jit
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import BLOCKED, NO_EDGE, NO_WAY_OUT

RECIPE = np.dtype(
    [
        ("width", "i8"),
        ("height", "i8"),
        ("start", "i8"),
        ("goal", "i8"),
        ("is_scattered", "?"),
        ("density", "f8"),
        ("state", "u8"),  # The random stream, which each layout's seed starts afresh.
    ],
    align=True,
)
_DX, _DY = (0, 1, 0, -1), (-1, 0, 1, 0)


@jit
def draw_walls(recipes: Array, seed: int) -> Array:
    """Draw the one recipe's maze, in which all free cells are joined. It uses up its stream."""
    maze = recipes[0]
    maze.state = np.uint64(seed)
    walls = np.ones(maze.width * maze.height, np.bool_)
    cells = np.empty(len(walls), np.int64)
    if maze.is_scattered:
        for cell in range(len(walls)):
            walls[cell] = uniform(maze) < maze.density
    else:
        _join_rooms(maze, walls, cells)
        _open_loops(maze, walls)
    if maze.is_scattered or walls[maze.start] or walls[maze.goal]:
        _join_ends(maze, walls, cells, np.zeros(len(walls), np.bool_))
    return walls


@leaf_jit
def _join_rooms(maze: Any, walls: Array, trail: Array) -> None:
    """A depth-first walk: go on to a random room not yet seen, and back up where there is none.

    It begins anywhere. From the start, the walls passed on the way would give away every turn.
    """
    width, height = maze.width, maze.height
    first = 2 * int(uniform(maze) * ((height + 1) // 2)) * width
    first += 2 * int(uniform(maze) * ((width + 1) // 2))
    walls[first], trail[0], depth = False, first, 1
    while depth:
        room = trail[depth - 1]
        y, x = divmod(room, width)
        count = ways = 0  # Two bits of `ways` hold each direction that leads to a new room.
        for way in range(4):
            is_inside = 0 <= x + 2 * _DX[way] < width and 0 <= y + 2 * _DY[way] < height
            if is_inside and walls[room + 2 * (_DY[way] * width + _DX[way])]:
                ways, count = 4 * ways + way, count + 1
        if count:
            way = (ways >> 2 * int(uniform(maze) * count)) & 3
            step = _DY[way] * width + _DX[way]
            walls[room + step] = walls[room + 2 * step] = False
            trail[depth], depth = room + 2 * step, depth + 1
        else:
            depth -= 1
    # An even side leaves a line with no rooms. It gets a niche beside each, and the far corner.
    if width % 2 == 0:
        for cell in range(width - 1, len(walls), 2 * width):
            walls[cell] = False
    if height % 2 == 0:
        for cell in range(len(walls) - width, len(walls), 2):
            walls[cell] = False
    if width % 2 == 0 and height % 2 == 0:
        walls[-1], walls[-2] = False, True


@leaf_jit
def _open_loops(maze: Any, walls: Array) -> None:
    """Keep each wall between two rooms with the chance `density`."""
    if maze.density < 1:
        for y in range(maze.height - 1 + maze.height % 2):
            for x in range(1 - y % 2, maze.width - 1 + maze.width % 2, 2):
                walls[y * maze.width + x] &= uniform(maze) < maze.density


@leaf_jit
def _join_ends(maze: Any, walls: Array, queue: Array, is_reached: Array) -> None:
    """Flood from the start. If that misses the goal, dig towards it from the nearest cell reached.

    What is not reached in the end is filled in.
    """
    width, height = maze.width, maze.height
    goal_y, goal_x = divmod(maze.goal, width)
    dug, done, found, least = maze.start, 0, 0, width + height
    while least:
        walls[dug], is_reached[dug], queue[found], found = False, True, dug, found + 1
        while done < found:
            cell, done = queue[done], done + 1
            y, x = divmod(cell, width)
            across, down = goal_x - x, goal_y - y
            if abs(across) + abs(down) < least:
                least = abs(across) + abs(down)
                dug = cell + (np.sign(across) if abs(across) > abs(down) else np.sign(down) * width)
            for way in range(4):
                to = cell + _DY[way] * width + _DX[way]
                is_inside = 0 <= x + _DX[way] < width and 0 <= y + _DY[way] < height
                if is_inside and not (walls[to] or is_reached[to]):
                    is_reached[to], queue[found], found = True, to, found + 1
    for cell in range(len(walls)):
        walls[cell] = not is_reached[cell]


@jit
def lay_mazes(recipes: Array, walkers: Array, chosen: Array, slots: Array, flags: Array) -> None:
    """Draw each chosen walker's layout into its row of `flags`, just as `add_phases` would."""
    for i in chosen:
        walker = walkers[i]
        walker.start, walker.goal = recipes[0].start, recipes[0].goal
        walls, row = draw_walls(recipes, walker.layout_seed), flags[walker.phase]
        moves = len(slots) // len(walls)
        for at in range(len(slots)):
            row[at] = (slots[at].edge != NO_EDGE) & (walls[slots[at].head] == 0)
        for cell in range(len(walls)):
            first, is_wall, ways = cell * moves, walls[cell], 0
            if moves == 8:  # A diagonal needs the straight moves on both its sides.
                for way in range(1, 8, 2):
                    row[first + way] &= row[first + way - 1] & row[first + (way + 1) % 8]
            for at in range(first, first + moves):
                row[at] &= is_wall == 0
                ways += row[at]
            row[len(slots) + cell] = NO_WAY_OUT * (ways == 0) + BLOCKED * is_wall
