"""The grids of the textbooks, with four moves. `#` is a wall, S the start and G the goal.

The three mazes are from chapter 8 of Sutton and Barto's *Reinforcement Learning*, and the rooms
from Sutton, Precup and Singh's paper on options (1999).
"""

from typing import NamedTuple

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.terrain import array_graph
from pathlearn.worlds.schedule import Entry


class TextbookGrid(NamedTuple):
    rows: str
    schedule: list[Entry] | None = None

    def graph(self) -> Graph:
        cells = np.array([list(row) for row in self.rows.split()])
        graph = array_graph(cells == "#", moves=4)
        start, goal = (tuple(np.argwhere(mark == cells.T)[0].tolist()) for mark in "SG")
        graph.ends = start, goal
        return graph


GRIDS = {
    "dyna-maze": TextbookGrid("""
        .......#G
        ..#....#.
        S.#....#.
        ..#......
        .....#...
        .........
        """),
    "blocking-maze": TextbookGrid(
        """
        ........G
        .........
        .........
        ########.
        .........
        ...S.....
        """,
        [{"at": 1000, "unblock": [(0, 3)], "block": [(8, 3)]}],
    ),
    "shortcut-maze": TextbookGrid(
        """
        ........G
        .........
        .........
        .########
        .........
        ...S.....
        """,
        [{"at": 3000, "unblock": [(8, 3)]}],
    ),
    "four-rooms": TextbookGrid("""
        #############
        #S....#.....#
        #.....#.....#
        #...........#
        #.....#.....#
        #.....#.....#
        ##.####.....#
        #.....###.###
        #.....#.....#
        #.....#.....#
        #...........#
        #.....#....G#
        #############
        """),
}
