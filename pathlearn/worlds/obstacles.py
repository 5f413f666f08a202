"""What a schedule can do to an arena: add obstacles, and remove them."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from pathlearn.formats.shapes import to_obstacle
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.worlds.places import clear_edges, touches
from pathlearn.worlds.schedule import Conditions, Phase


class Obstacles(Conditions):
    """An arena's obstacles, numbered from 0: first those of the outset, then the added ones."""

    verbs = ("remove", "add")

    def __init__(self, graph: Graph, obstacles: Sequence[Geometry]) -> None:
        self._graph, self.bytes_per_phase = graph, 4 * graph.num_edges
        self._standing, self._count = dict(enumerate(obstacles)), len(obstacles)

    def change(self, verb: str, subject: object) -> None:
        if verb == "add":
            self._standing[self._count] = to_obstacle(subject, "the shape")
            self._count += 1
        elif type(subject) is int and subject in self._standing:
            del self._standing[subject]
        else:
            raise InputError(
                f"there is no obstacle {subject!r}; by then they are numbered "
                f"{list(self._standing)}"
            )

    def phase(self, since: int) -> Phase:
        graph, shapes = self._graph, tuple(self._standing.values())
        covered = touches(shapely.points(graph.positions), shapes)
        return Phase(since, clear_edges(graph, shapes), shapes, covered if covered.any() else None)


def as_obstacles(obstacles: object) -> list[Geometry]:
    if isinstance(obstacles, str | Geometry):
        obstacles = [obstacles]
    if not isinstance(obstacles, list | tuple | np.ndarray):
        raise InputError(f"obstacles must be a list of shapes, not {obstacles!r}")
    return [to_obstacle(shape, f"obstacles[{i}]") for i, shape in enumerate(obstacles)]
