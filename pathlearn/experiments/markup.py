"""The HTML that the report and a notebook share. Every label is escaped, and no script runs."""

import base64
from collections.abc import Mapping, Sequence
from html import escape
from importlib import resources

from pathlearn.experiments import tables
from pathlearn.experiments.figures import Figures
from pathlearn.support.types import Saved

_PANELS = {
    "optimal": (
        "runs with an optimal plan",
        "The share of seeds on which the agent's plan, at that step, is a shortest route.",
    ),
    "regret": ("regret so far", "It stops growing once the agent walks only shortest routes."),
    "episode_cost_ratio": (
        "episode's cost",
        "What the latest episodes cost, over their optimum. It is high for an agent that travels "
        "badly while it learns, however good its plan.",
    ),
}


def styled(body: str) -> str:
    style = resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return f"<style>\n{style}</style>\n<div class='pathlearn'>\n{body}\n</div>"


def summary(comparison: Saved) -> str:
    return table(tables.summary_table(comparison)) + paragraph(tables.caption(comparison))


def glossary(comparison: Saved) -> str:
    columns = tables.summary_columns(comparison)
    return definitions({each.title: each.meaning for each in columns if each.meaning})


def main_figure(figures: Figures, svg: bytes) -> str:
    """The figure, beside what its panels and lines mean."""
    meanings = dict(_PANELS[measure] for measure in figures.measures)
    meanings["lines"] = "Shares, or interquartile means, over the seeds. " + (
        "With so many agents, the report draws each one's 95% band in a row of its own."
        if figures.is_crowded
        else "The bands are 95% intervals."
    )
    if figures.changes:
        steps = ", ".join(f"{step:,}" for step in figures.changes)
        meanings["vertical line"] = f"The world changes there, at step {steps}."
    picture = image(svg, "svg+xml", "Learning curves")
    return f"<div class='beside'>{picture}<div>{definitions(meanings)}</div></div>"


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row and column are headings. An interval goes under its estimate."""

    def cell(title: str, text: str) -> str:
        value, bracket, interval = escape(text).partition(" [")
        under = f"<small>[{interval}</small>" if bracket else ""
        kind = " class='none'" * (text == "-")
        return f'<td data-title="{escape(title)}"{kind}>{value}{under}</td>'

    head = "".join(f"<th>{escape(title)}</th>" for title in rows[0])
    body = "".join(
        f"<tr><th>{escape(name)}</th>{''.join(map(cell, rows[0][1:], cells))}</tr>\n"
        for name, *cells in rows[1:]
    )
    return (
        f"<div class='scroll'><table><thead><tr>{head}</tr></thead>\n"
        f"<tbody>{body}</tbody></table></div>"
    )


def definitions(meanings: Mapping[str, str]) -> str:
    pairs = (f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in meanings.items())
    return f"<dl>{''.join(pairs)}</dl>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def image(data: bytes, kind: str, name: str, style: str = "") -> str:
    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return f'<img class="{style}" alt="{escape(name)}" src="{source}">'
