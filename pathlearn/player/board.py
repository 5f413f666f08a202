"""One run beside its panel, or several side by side: what a window, a film and a figure show."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from pathlearn.player import panel
from pathlearn.player.arrangement import Arrangement, arrange, natural_size
from pathlearn.player.chart import shared_axes
from pathlearn.player.options import EdgeLabels, PictureOptions
from pathlearn.player.story import stories_of
from pathlearn.records.recording import Recording
from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas, Point, Size
from pathlearn.render.layout import layout_of
from pathlearn.render.legend import Key, draw_legend
from pathlearn.render.painter import Look, Painter
from pathlearn.render.scene import Scene
from pathlearn.render.wave import Wave
from pathlearn.support.errors import InputError

_MOST_LABELLED_NODES, _MOST_LABELLED_EDGES = 400, 500
_LEGEND_IN_PANEL = 185


class Board:
    """Draws some recordings at any step, each with its panel, and with one legend for all.

    While it has `waves`, it shows their activity after `sweep` in place of the learning.
    `scenes` and `viewports` are those of the last picture.
    """

    def __init__(self, recordings: Sequence[Recording], options: PictureOptions) -> None:
        self.recordings, self.stories = list(recordings), stories_of(recordings)
        self.painters = [Painter() for _ in recordings]
        self.options, self.edge_labels = options, options.edge_labels
        self.look = Look(optimum=bool(options.optimum), node_labels=options.node_labels)
        self.shows_walker = True
        self.waves: list[Wave] = []
        self.sweep = 0
        self.scenes: list[Scene] = []
        self.viewports: list[Box] = []
        self._check(options)
        if options.wave:
            self.start_waves(self.chosen_step)

    @property
    def steps(self) -> int:
        return max(each.steps for each in self.recordings)

    @property
    def span(self) -> tuple[int, int]:
        """The first and the last step to show."""
        return self.options.steps or (0, self.steps)

    @property
    def chosen_step(self) -> int:
        if self.options.step is not None:
            return self.options.step
        return max(story.closing_step for story in self.stories)

    @property
    def last_sweep(self) -> int:
        return max(wave.last_sweep for wave in self.waves)

    @property
    def aspect(self) -> float:
        width, height = layout_of(self.recordings[0].map).extent
        return float(min(max(width / height, 0.3), 3))

    def size(self, side: int) -> Size:
        """The size that was asked for, or else one in which a world is about `side` across."""
        count, options = len(self.recordings), self.options
        return options.size or natural_size(side, count, self.aspect, options.panel)

    def start_waves(self, step: int) -> None:
        self.waves, self.sweep = [Wave(each.scene_at(step)) for each in self.recordings], 0

    def go_to(self, moment: int) -> int:
        """A moment is a sweep while there are waves, and otherwise a step. Return its step."""
        self.sweep = moment
        return self.chosen_step if self.waves else moment

    def offered_edge_labels(self) -> list[EdgeLabels]:
        return [each for each in get_args(EdgeLabels) if not self._why_not(each)]

    def draw_world(self, canvas: Canvas, run: int, step: int) -> tuple[Scene, list[Key]]:
        scene = self.stories[run].scene_at(step, self.edge_labels)
        if not self.shows_walker:
            scene = replace(scene, walker=None, trail=scene.trail[:0], played=scene.played[:0])
        activity = self.waves[run].after(self.sweep) if self.waves else None
        return scene, self.painters[run].draw(canvas, scene, self.look, activity)

    def draw(self, canvas: Canvas, step: int, extra: Sequence[panel.Fact] = ()) -> None:
        """`extra` facts go into each panel."""
        size = round(canvas.width), round(canvas.height)
        boxes = arrange(size, len(self.recordings), self.aspect, self.options.panel)
        canvas.fill(theme.PANEL if self.options.panel else theme.PAPER)
        self.scenes, self.viewports, keys = [], boxes.worlds, []
        for run, box in enumerate(boxes.worlds):
            scene, own_keys = self.draw_world(canvas.part(box), run, step)
            self.scenes.append(scene)
            keys.append(own_keys)
        if self.options.panel:
            self._draw_panels(canvas, boxes, self.one_legend(keys), extra)
        elif len(self.stories) > 1:
            for story, box in zip(self.stories, boxes.panels, strict=True):
                line = canvas.part(box, boxes.zoom)
                middle = line.width / 2, line.height / 2
                line.text(story.title, middle, 15, align="center", bold=True, most_width=line.width)

    def one_legend(self, keys_of_runs: Sequence[list[Key]]) -> list[Key]:
        """A mark that means one thing in one run and another in the next says whose it is."""
        owners: dict[Key, dict[str, None]] = {}
        for story, keys in zip(self.stories, keys_of_runs, strict=True):
            for key in keys:
                owners.setdefault(key, {})[story.recording.agent] = None
        looks = Counter((key.shape, key.colour) for key in owners)
        return [
            key._replace(name=f"{key.name} ({', '.join(agents)})")
            if looks[key.shape, key.colour] > 1 and len(self.stories) > 1
            else key
            for key, agents in owners.items()
        ]

    def under(self, pixel: Point) -> tuple[int, Point] | None:
        """The run whose world is under a pixel, and that pixel within its picture."""
        for run, view in enumerate(self.viewports):
            if view.contains(pixel):
                return run, (pixel[0] - view.left, pixel[1] - view.top)
        return None

    def _draw_panels(
        self, canvas: Canvas, boxes: Arrangement, keys: list[Key], extra: Sequence[panel.Fact]
    ) -> None:
        axes = shared_axes([story.curve() for story in self.stories])
        spare = 0 if boxes.legend else _LEGEND_IN_PANEL
        for run, (story, scene) in enumerate(zip(self.stories, self.scenes, strict=True)):
            rows = [*panel.facts(scene), *extra]
            if self.waves:
                last = self.waves[run].last_sweep
                rows[3:] = [("sweep", f"{min(self.sweep, last)} of {last}")]
            part = canvas.part(boxes.panels[run], boxes.zoom)
            bottom = panel.draw_panel(part, story, scene, rows, axes[run], spare)
            if boxes.legend:
                canvas.outline(boxes.worlds[run], boxes.zoom, theme.RULE)
        if boxes.legend:
            part, bottom = canvas.part(boxes.legend, boxes.zoom), 0
            part.polyline([(0, 0), (part.width, 0)], 2, theme.RULE)
        room = Box(
            panel.MARGIN, bottom + 7, part.width - panel.MARGIN - 6, part.height - bottom - 12
        )
        draw_legend(part.part(room), keys)

    def _check(self, options: PictureOptions) -> None:
        for step in options.steps or (self.chosen_step,):
            if not 0 <= step <= self.steps:
                raise InputError(f"there is no step {step:,}: the run has {self.steps:,} steps")
        if reason := self._why_not(options.edge_labels):
            raise InputError(f"cannot print {options.edge_labels} on the edges: {reason}")
        for graph in (each.map.graph for each in self.recordings):
            if (
                options.node_labels
                and graph.terrain is None
                and graph.num_nodes > _MOST_LABELLED_NODES
            ):
                raise InputError(
                    f"cannot name {graph.num_nodes:,} nodes: a picture has room for "
                    f"{_MOST_LABELLED_NODES} at most"
                )

    def _why_not(self, labels: EdgeLabels) -> str | None:
        """Why these labels cannot be printed, if they cannot."""
        if labels is None:
            return None
        most = max(each.map.graph.num_edges for each in self.recordings)
        quantities = {each.quantity for each in self.recordings}
        if most > _MOST_LABELLED_EDGES:
            return f"there are {most:,}, and a picture has room for {_MOST_LABELLED_EDGES} at most"
        if labels == "probabilities" and "probability" not in quantities:
            return "the agent keeps none"
        if labels == "values" and quantities == {None}:
            return "the run has no learned values"
        if labels == "draws" and all(each.map.kind != "stochastic" for each in self.recordings):
            return "the world's lengths are not random"
        return None
