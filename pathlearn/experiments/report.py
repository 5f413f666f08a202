"""A comparison's files: tables, curves, and one HTML page that needs nothing else."""

import base64
import bisect
import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from pathlearn.envs.factory import WorldSpec
from pathlearn.envs.walk import unwrap
from pathlearn.experiments import tables
from pathlearn.experiments.curves import draw_curves
from pathlearn.experiments.statistics import by_label
from pathlearn.player.export import png_bytes, scene_picture
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.errors import listing
from pathlearn.support.files import replacing, write_text
from pathlearn.support.text import number_text, write_csv

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #21252e; max-width: 1150px; margin: 2em auto;
  padding: 0 1em; }
h2 { margin-top: 1.8em; font-size: 1.15em; }
p, figcaption { color: #555d6b; overflow-wrap: anywhere; }
img { max-width: 100%; }
pre { background: #f4f5f7; padding: .8em; white-space: pre-wrap; overflow-wrap: anywhere; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px; }
th, td { padding: .35em .8em; border-bottom: 1px solid #dadde3; text-align: left; }
.figures td { white-space: nowrap; }
.paths { display: grid; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)); gap: 1em; }
figure { margin: 0; font-size: 13px; }
"""


def write_report(comparison: dict[str, Any], world: WorldSpec, folder: Path) -> None:
    write_csv(folder / "results.csv", tables.results_csv(comparison), overwrite=True)
    write_csv(folder / "summary.csv", tables.summary_csv(comparison), overwrite=True)
    curves = draw_curves(comparison)
    for kind, data in curves.items():
        with replacing(folder / f"curves.{kind}", overwrite=True) as draft:
            draft.write_bytes(data)
    write_text(folder / "report.html", _page(comparison, world, curves["png"]), overwrite=True)


def _page(comparison: dict[str, Any], world: WorldSpec, curves: bytes) -> str:
    title, seeds = escape(f"pathlearn: {comparison['world']}"), comparison["seeds"]
    budget = "the world's own" if comparison["steps"] is None else f"{comparison['steps']:,} steps"
    errors = [
        [each["label"], each["seed"], each["error"]]
        for each in comparison["results"]
        if each["error"]
    ]
    settings = {"world": comparison["options"]} | comparison["settings"]
    sections = {
        "Results": _table(tables.summary_table(comparison), "figures")
        + f"<p>{escape(tables.CAPTION)}</p>",
        "Learning curves": _image(curves, "Learning curves"),
        "Head to head": _table(tables.beats_table(comparison, intervals=True), "figures")
        + "<p>On the same world and seed, fewer steps to a lasting optimal plan wins, and then the "
        "cheaper final plan. A tie counts half.</p>",
        "Errors": _table([["agent", "seed", "error"], *errors[:100]]) if errors else "",
        f"Final paths on seed {seeds[0]}": "<p>The plan is red, over the optimum in light blue.</p>"
        f"<div class='paths'>{_paths(comparison, world)}</div>",
        "Settings": _table(
            [
                ["of", "settings"],
                *([name, json.dumps(each, ensure_ascii=False)] for name, each in settings.items()),
            ]
        ),
        "Versions": _table([list(comparison["versions"]), list(comparison["versions"].values())]),
        "Command": f"<pre>{escape(comparison['command'])}</pre>",
    }
    body = "\n".join(f"<h2>{name}</h2>\n{html}" for name, html in sections.items() if html)
    return (
        f"<!doctype html>\n<html lang='en'><head><meta charset='utf-8'><title>{title}</title>\n"
        f"<meta name='viewport' content='width=device-width'><style>{_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>\n<p>{len(seeds)} seeds; budget: {budget}. "
        f"Plans are greedy, and scored by their true expected cost.</p>\n{body}\n</body></html>\n"
    )


def _paths(comparison: dict[str, Any], spec: WorldSpec) -> str:
    world = unwrap(spec.build(comparison["seeds"][0])).world
    figures = []
    for label, (run, *_) in by_label(comparison["results"]).items():
        phase = world.state(bisect.bisect_right(world.tables.phase_ends, run["steps"] or 0))
        plan = None if run["plan_edges"] is None else np.array(run["plan_edges"])
        picture = scene_picture(
            Scene(world.map, phase, Belief(plan=plan)), (500, 500), optimum=True
        )
        outcome = "no plan"
        if run["path"]:
            costs = (
                f"cost {number_text(run['cost'], 6)}, optimum {number_text(run['optimal_cost'], 6)}"
            )
            outcome = f"{costs}: {listing(run['path'], ' → ')}"
        caption = f"<figcaption><b>{escape(label)}</b>: {escape(outcome)}</figcaption>"
        figures.append(f"<figure>{_image(png_bytes(picture), label)}{caption}</figure>")
    return "\n".join(figures)


def _image(png: bytes, name: str) -> str:
    return (
        f'<img alt="{escape(name)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
    )


def _table(rows: Sequence[Sequence[object]], style: str = "") -> str:
    def row(cells: Sequence[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>\n"

    body = row(rows[0], "th") + "".join(row(cells, "td") for cells in rows[1:])
    return f"<div class='table {style}'><table>\n{body}</table></div>"
