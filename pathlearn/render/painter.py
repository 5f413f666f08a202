"""Draw a scene on any canvas. Layers that are the same as in the last frame are not redrawn."""

from typing import NamedTuple

from pathlearn.render import lines, nodes, theme
from pathlearn.render.camera import Lens
from pathlearn.render.canvas import Canvas, Layer
from pathlearn.render.edge_labels import draw_numbers
from pathlearn.render.grid import GridPainter
from pathlearn.render.knowledge import Knowledge
from pathlearn.render.legend import Key
from pathlearn.render.obstacles import draw_obstacles
from pathlearn.render.placement import Placement
from pathlearn.render.roll import Roll
from pathlearn.render.scene import Scene
from pathlearn.render.wave import Activity


class Look(NamedTuple):
    """How a scene is shown. With `node_labels` None, nodes are named where there is room."""

    lens: Lens = Lens()
    optimum: bool = False
    node_labels: bool | None = None


class Painter:
    """Draws scenes, one after another. `place` says where everything was last drawn."""

    place: Placement

    def __init__(self) -> None:
        self._view: tuple[object, ...] = (None,)
        self._grid: GridPainter | None = None
        self._world, self._learned = Layer[list[Key]](), Layer[list[Key]]()

    def draw(
        self, canvas: Canvas, scene: Scene, look: Look, activity: Activity | None = None
    ) -> list[Key]:
        """Fill the canvas, and return a key to each kind of thing that was drawn."""
        view = scene.map, (canvas.width, canvas.height), look.lens, look.node_labels
        if scene.map is not self._view[0]:
            self._grid = None if scene.map.graph.terrain is None else GridPainter(scene.map.graph)
        if view != self._view:
            self._view, self.place = view, Placement(*view)
        place, walker = self.place, scene.walker if activity is None else None
        if place.roll is not None:
            roll = Roll(canvas, place, scene)
            keys = roll.draw(look.optimum) if activity is None else roll.draw_cells()
        elif activity is None:
            keys = self._draw_learning(canvas, scene, look.optimum)
        elif self._grid is not None:
            keys = self._grid.draw_activity(canvas, place, scene, activity.levels)
        else:
            keys = self._draw_background(canvas, scene)
        if activity is not None:
            keys = [Key("activity", "ramp"), Key("changed in this sweep", "ring"), *keys]
            if not place.names:
                nodes.draw_activity(canvas, place, activity)
        if not (place.layout.is_grid or place.layout.is_arena):
            keys += lines.draw_roadworks(canvas, place, scene)
            keys += nodes.draw_blocked(canvas, place, scene)
        if scene.numbers is not None:
            if place.roll is None:
                draw_numbers(canvas, place, scene.numbers.texts)
            else:
                Roll(canvas, place, scene).draw_numbers(scene.numbers.texts)
            keys += [Key(scene.numbers.meaning, "digits")] * bool(scene.numbers.texts)
        if place.names:
            nodes.draw_named_nodes(canvas, place, scene, activity)
        else:
            nodes.draw_markers(canvas, place, scene, walker)
        return [*nodes.marker_keys(walker), *keys]

    def _draw_learning(self, canvas: Canvas, scene: Scene, with_optimum: bool) -> list[Key]:
        place = self.place

        def draw_bands() -> list[Key]:
            lines.draw_trail(canvas, place, scene)
            return lines.draw_optimum(canvas, place, scene) if with_optimum else []

        if place.names:  # So small a graph is quickly drawn, and its arrows lie over the bands.
            ground = self._draw_floor(canvas, scene)
            bands = draw_bands()
            lines.draw_open_edges(canvas, place, scene)
            edges = lines.draw_knowledge(canvas, place, scene, Knowledge(scene)) + ground
        else:
            edges = self._draw_background(canvas, scene)
            bands = draw_bands()
        return [*lines.draw_plan(canvas, place, scene), *bands, *edges]

    def _draw_background(self, canvas: Canvas, scene: Scene) -> list[Key]:
        """The world and what was learned of it, which change far more seldom than the frame."""
        place, state, belief = self.place, scene.state, scene.belief

        def draw_world() -> list[Key]:
            keys = self._draw_floor(canvas, scene)
            lines.draw_open_edges(canvas, place, scene)
            return keys

        def draw_learned() -> list[Key]:
            if self._grid is not None:
                return self._grid.draw(canvas, place, scene, Knowledge(scene))
            ground = canvas.layer(self._world, (place, state, belief.meaning), draw_world)
            keys = lines.draw_knowledge(canvas, place, scene, Knowledge(scene))
            nodes.draw_places(canvas, place, scene)
            return keys + ground

        inputs = place, state, belief.values, belief.assumed
        return canvas.layer(self._learned, inputs, draw_learned)

    def _draw_floor(self, canvas: Canvas, scene: Scene) -> list[Key]:
        canvas.fill(theme.PAPER)
        return draw_obstacles(canvas, self.place, scene) if scene.map.kind == "arena" else []
