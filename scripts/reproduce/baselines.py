"""Every agent on every benchmark world, in one table. Each comparison resumes, and has a report.

    python -m scripts.reproduce.baselines [quick|full] [plain|networks|table] [WORLD ...]

"plain" runs only the agents without networks, and "networks" only those with. "table" runs
none. The table takes in whatever else the same code has already run.
"""

import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pathlearn.experiments import compare, tables
from pathlearn.experiments.rows import given_text
from pathlearn.experiments.statistics import iqm
from pathlearn.support.archive import digest
from pathlearn.support.files import write_text
from pathlearn.support.source import source_digest
from scripts.reproduce.benchmark_worlds import OURS, Batch, Case, cases
from scripts.reproduce.tools import FOLDER, report

Row = dict[str, Any]
WORK = FOLDER / "baselines"
KINDS = ("plain", "networks", "table")
COLUMNS = {
    "world": lambda row: row["world"],
    "agent": lambda row: row["label"],
    "given": given_text,
    "budget": lambda row: f"{row['budget']:,}",
    "optimal": lambda row: f"{row['optimal_runs']}/{row['runs']}",
    "ever optimal": lambda row: f"{row['ever_optimal']}/{row['runs']}",
    "steps to optimal": lambda row: tables.steps_text(row["steps_to_optimal"]),
    "steps to recover": lambda row: tables.steps_text(row["steps_to_recover"]),
    "regret": lambda row: tables.number(row["shared_regret"], None),
    "seconds": lambda row: tables.number(row["seconds"]["value"], None),
    "errors": lambda row: row["errors"],
}


def rows_file(case: Case, batch: Batch) -> Path:
    """Its name takes in the code, so that no row of other code can enter the table."""
    asked = case.world, case.options, case.batches[0].steps, batch
    return WORK / f"{case.name}-{digest([source_digest(), repr(asked)])[:12]}.json"


def run(case: Case, batch: Batch) -> Iterator[Row]:
    world = str(Path(case.world).absolute()) if Path(case.world).suffix else case.world
    WORK.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(WORK):
        comparison = compare(
            world, batch.agents, batch.seeds, steps=batch.steps, options=case.options, jobs=-1
        )
    shared = case.batches[0].steps
    for row in comparison["summary"]:
        regret = row["regret"]["value"]
        if batch.steps > shared and not row["errors"]:
            runs = (comparison.run(row["label"], seed).recording for seed in comparison["seeds"])
            regret = float(iqm(np.array([each.regret_at([shared])[0] for each in runs])))
        regret = np.inf if row["errors"] or regret is None else regret
        own = (each for each in comparison["results"] if each["label"] == row["label"])
        ever = sum(each["first_optimal"] is not None for each in own)
        more = {"budget": batch.steps, "shared_regret": regret, "ever_optimal": ever}
        yield row | more | {"world": case.name}


def wait_of(row: Row) -> dict[str, Any]:
    """Steps to optimal, counted from the world's last change if it has any."""
    return row["steps_to_recover"] or row["steps_to_optimal"]


def steps_of(row: Row) -> float:
    return np.inf if wait_of(row)["value"] is None else wait_of(row)["value"]


def regret_of(row: Row) -> float:
    return row["shared_regret"]


def overview(rows: list[Row], measure: Callable[[Row], float]) -> tuple[list[str], list[list[str]]]:
    """An agent to a line and a world to a column. The least in each column is bold."""
    worlds, labels = (list(dict.fromkeys(row[key] for row in rows)) for key in ("world", "label"))
    cells = {}
    for world in worlds:
        here = [row for row in rows if row["world"] == world]
        for row in here:
            if measure is steps_of:
                text = tables.steps_text(wait_of(row), interval=False)
            else:
                text = tables.number(measure(row), None)
            is_least = measure(row) == min(map(measure, here)) < np.inf
            cells[row["label"], world] = f"**{text}**" if is_least else text
    lines = [
        [
            f"`{label}`",
            max((given_text(row) for row in rows if row["label"] == label), key=len),
            *(cells.get((label, world), "") for world in worlds),
        ]
        for label in labels
    ]
    return ["agent", "given, where offered", *worlds], lines


def defeats(rows: list[Row]) -> Iterator[list[str]]:
    """For each of ours in each world, the best rival on each measure, if it does better."""
    measures = {"steps": steps_of, "regret": regret_of}
    for ours in (row for row in rows if row["label"] in OURS):
        rivals = [r for r in rows if r["world"] == ours["world"] and "nnbf" not in r["label"]]
        for name, measure in measures.items():
            if rivals and measure(best := min(rivals, key=measure)) < measure(ours):
                figures = (
                    f"{row['label']}: {tables.number(measure(row), None)}" for row in (ours, best)
                )
                yield [ours["world"], name, *figures]


def main(words: list[str]) -> None:
    every_case = list(cases())
    names = [case.name for case in every_case]
    if odd := set(words) - {"quick", "full", *KINDS, *names}:
        sys.exit(f"unknown word {odd.pop()!r}; choose from {', '.join([*KINDS, *names])}")
    kinds, worlds = (set(words) & set(each) or set(each) for each in (KINDS, names))
    work = [(case, batch) for case in every_case for batch in case.batches]
    for case, batch in sorted(work, key=lambda pair: KINDS.index(pair[1].kind)):
        if batch.kind in kinds and case.name in worlds:
            print(f"{case.name}: {', '.join(batch.agents)}", file=sys.stderr, flush=True)
            write_text(rows_file(case, batch), json.dumps(list(run(case, batch))), overwrite=True)

    rows = []
    for case, batch in work:
        if rows_file(case, batch).exists():
            rows += json.loads(rows_file(case, batch).read_text(encoding="utf-8"))
        else:
            print(f"Not yet run on {case.name}: {', '.join(batch.agents)}.", file=sys.stderr)
    report(
        "baselines",
        "Steps to a lasting optimal plan, from the world's last change",
        *overview(rows, steps_of),
    )
    report("baselines-regret", "Regret at each world's least budget", *overview(rows, regret_of))
    report(
        "baselines-in-full",
        "Interquartile means, with 95% intervals; regret is read at each world's least budget",
        list(COLUMNS),
        [[cell(row) for cell in COLUMNS.values()] for row in rows],
    )
    header = ["world", "measure", "ours", "best rival"]
    report("baselines-defeats", "Where a rival does better", header, defeats(rows))


if __name__ == "__main__":
    main(sys.argv[1:])
