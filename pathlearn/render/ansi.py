"""A scene as text."""

import numpy as np
import shapely

from pathlearn.graph.terrain import cell_kinds
from pathlearn.render.scene import Scene
from pathlearn.support.errors import listing
from pathlearn.support.text import printable

_COLUMNS = 60


def scene_text(scene: Scene) -> str:
    """Draw walls as #, places as dots, the start as S, the goal as G and the agent as @."""
    graph, state = scene.map.graph, scene.state
    here = state.start if scene.walker is None else scene.walker
    if (letters := scene.map.letters) is not None:
        offered = printable(listing(letters, " "))
        return f"step {scene.step}: {here} of {state.goal} played; can play {offered}\n"
    ways = graph.targets[state.open_edges & (graph.sources == here)]
    if scene.map.kind == "sequence":
        ways = ways[~np.isin(ways, scene.trail)]
    status = (
        f"step {scene.step}: at {graph.node_text(here)}, goal {graph.node_text(state.goal)}, "
        f"walked {listing(map(graph.node_text, scene.trail[-8:]), ' ')}; "
        f"can go to {listing(map(graph.node_text, ways), ' ') or 'nowhere'}"
    )
    return "".join(f"{line}\n" for line in [*_picture(scene, here), printable(status)])


def _picture(scene: Scene, here: int) -> list[str]:
    graph, bounds = scene.map.graph, scene.map.bounds
    if graph.positions is None:
        return []
    if graph.terrain is not None:
        canvas = np.array(list("#.~"))[cell_kinds(graph.terrain)]
        columns, rows = graph.positions.astype(int).T
        canvas[rows[scene.blocked], columns[scene.blocked]] = "#"
    elif bounds is not None:
        x0, y0, x1, y1 = bounds
        dx = max(x1 - x0, y1 - y0) / _COLUMNS  # A character is twice as high as it is wide.
        xs, ys = np.meshgrid(
            np.arange(x0 + dx / 2, x1 + dx, dx), np.arange(y1 - dx, y0 - 2 * dx, -2 * dx)
        )
        walls = shapely.intersects_xy(shapely.union_all(scene.state.obstacles), xs, ys)
        canvas = np.where(walls, "#", " ")
        columns, rows = ((graph.positions - (x0, y1)) / (dx, -2 * dx)).astype(int).T
        columns, rows = columns.clip(0, xs.shape[1] - 1), rows.clip(0, xs.shape[0] - 1)
        canvas[rows, columns] = np.where(walls[rows, columns], "#", ".")
    else:
        return []
    for node, mark in ((scene.state.start, "S"), (scene.state.goal, "G"), (here, "@")):
        canvas[rows[node], columns[node]] = mark
    return ["".join(row).rstrip() for row in canvas]
