"""A comparison's files: tables, curves, and one HTML page that needs nothing else."""

import itertools
import json
from collections.abc import Iterable
from html import escape
from pathlib import Path

from pathlearn.experiments import markup, rows, tables
from pathlearn.experiments.figures import Figures
from pathlearn.experiments.store import REPORT, Store
from pathlearn.experiments.summary import by_label
from pathlearn.player.export import png_bytes, scene_picture
from pathlearn.records.storage import load_recording
from pathlearn.render.scene import Scene
from pathlearn.support.errors import listing
from pathlearn.support.files import replacing, write_text
from pathlearn.support.text import number_text, write_csv
from pathlearn.support.types import Saved

_MOST_ERRORS, _LONGEST_SETTING = 100, 300
_PAGE = """<!doctype html>
<html lang='en'><head><meta charset='utf-8'><title>{title}</title>
<meta name='viewport' content='width=device-width'></head>
<body style='color: #21252e; max-width: 1250px; margin: 2em auto; padding: 0 1em'>
{body}
</body></html>
"""


def write_report(comparison: Saved, store: Store) -> None:
    folder, figures = store.folder, Figures(comparison)
    _write_rows(folder / "results.csv", rows.result_rows(comparison))
    _write_rows(folder / "summary.csv", rows.summary_rows(comparison))
    _write_rows(folder / "curves.csv", rows.curve_rows(comparison))
    files = figures.main("png", "svg", "pdf")
    for kind, data in files.items():
        with replacing(folder / f"curves.{kind}", overwrite=True) as draft:
            draft.write_bytes(data)
    write_text(folder / REPORT, _page(comparison, store, figures, files["svg"]), overwrite=True)


def _write_rows(path: Path, flat: Iterable[Saved]) -> None:
    rest = iter(flat)
    first = next(rest, {})
    cells = (list(row.values()) for row in itertools.chain([first], rest))
    write_csv(path, itertools.chain([list(first)], cells), overwrite=True)


def _page(comparison: Saved, store: Store, figures: Figures, svg: bytes) -> str:
    settings = {"the world": comparison["options"]} | comparison["settings"]
    sections = {
        "Results": markup.summary(comparison) + markup.glossary(comparison),
        "Curves": markup.main_figure(figures, svg),
        "Each agent's curves, with 95% bands": figures.is_crowded
        and markup.image(figures.by_agent(), "svg+xml", "Each agent's curves", "by-agent"),
        "Head to head": len(comparison["summary"]) > 1 and _head_to_head(comparison),
        "Errors": _errors(comparison),
        f"Final plans on seed {comparison['seeds'][0]}": _plans(comparison, store),
        "Settings": markup.definitions({of: _settings_text(each) for of, each in settings.items()}),
        "Versions": markup.paragraph(", ".join(map(" ".join, comparison["versions"].items()))),
        "Command": f"<pre>{escape(comparison['command'])}</pre>",
    }
    title = escape(tables.headline(comparison))
    introduction = markup.paragraph(
        "Each agent learns the way from a start to a goal by walking, in the same worlds and with "
        "the same seeds. A run is one agent on one seed. Its plan is the route that it would "
        "take without exploring, which is scored by its true expected cost."
    )
    parts = [f"<h2>{name}</h2>\n{html}" for name, html in sections.items() if html]
    body = "\n".join([f"<h1>{title}</h1>", introduction, *parts])
    return _PAGE.format(title=f"pathlearn: {title}", body=markup.styled(body))


def _head_to_head(comparison: Saved) -> str:
    (agent, given, *labels), *cells = tables.beats_table(comparison)
    titles = [agent, given, *(f"beats {label}" for label in labels)]
    return markup.paragraph(tables.beats_caption(comparison)) + markup.table([titles, *cells])


def _errors(comparison: Saved) -> str:
    failed = [each for each in comparison["results"] if each["error"]][:_MOST_ERRORS]
    reasons = {f"{each['label']}, seed {each['seed']}": each["error"] for each in failed}
    return markup.definitions(reasons) if reasons else ""


def _plans(comparison: Saved, store: Store) -> str:
    figures, files = [], []
    for label, (run, *_) in by_label(comparison["results"]).items():
        if run["error"] or not (file := store.record(label, run["seed"])).exists():
            continue
        recording = load_recording(file)
        last = recording.scene_at(recording.steps)
        scene = Scene(last.map, last.state, last.belief)
        picture = scene_picture(scene, (500, 500), optimum=True)
        outcome = "no plan"
        if run["path"]:
            costs = number_text(run["cost"], 6), number_text(run["optimal_cost"], 6)
            outcome = f"cost {costs[0]}, optimum {costs[1]}: {listing(run['path'], ' → ')}"
        caption = f"<b>{escape(label)}</b> [{rows.given_text(run)}]: {escape(outcome)}"
        image = markup.image(png_bytes(picture), "png", label)
        figures.append(f"<figure>{image}<figcaption>{caption}</figcaption></figure>")
        files.append(f"trials/{file.name}")
    if not figures:
        return ""
    return (
        "<p>The plan is red, over the optimum in light blue. To watch any runs side by side, "
        f"from this page's folder:</p><pre>pathlearn play {escape(' '.join(files[:2]))}</pre>"
        f"<div class='paths'>{''.join(figures)}</div>"
    )


def _settings_text(settings: Saved) -> str:
    texts = {name: json.dumps(value, ensure_ascii=False) for name, value in settings.items()}
    pairs = (
        f"{name}={text[:_LONGEST_SETTING]}{'…' * (len(text) > _LONGEST_SETTING)}"
        for name, text in texts.items()
    )
    return ", ".join(pairs) or "nothing is set"
