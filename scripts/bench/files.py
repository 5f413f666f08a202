"""Reading files: beside Arrow's CSV parser, as they grow, and past the limits."""

import gzip
import json
import math
import resource
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from pathlearn import make_env, read_graph
from scripts.bench.timing import PATHLEARN, medians, process
from scripts.common import report

Edges = list[tuple[int, int]]
BIG = 10_000_000


def peak_memory(code: str) -> int:
    prelude = (
        "import pathlearn.formats.graphs, pathlearn.formats.tables.bulk; from pathlearn import *\n"
    )
    return process([sys.executable, "-c", prelude + code])[1]


def write_big_csv(path: str, prefix: str) -> None:
    rng = np.random.default_rng(0)
    names = pa.array([f"{prefix}{node}" for node in range(BIG // 10)])
    ends = {name: names.take(rng.integers(len(names), size=BIG)) for name in ("source", "target")}
    table = pa.table(ends | {"weight": rng.uniform(1, 100, BIG).round(3)})
    pa.csv.write_csv(table, path, pa.csv.WriteOptions(quoting_style="none"))


def big_csv(path: Path, name: str, extra_bytes: int) -> list[str]:
    pa.set_cpu_count(1)
    pa.set_io_thread_count(1)
    serial = pa.csv.ReadOptions(use_threads=False)
    ours, theirs = medians([lambda: read_graph(path), lambda: pa.csv.read_csv(path, serial)], 3)
    figures = (
        f"{ours:.1f} s, {ours / theirs:.1f}× Arrow's parse; {extra_bytes / BIG:.0f} bytes an edge"
    )
    return [f"CSV of 10 million edges, {name} nodes", figures]


def lines(pattern: str, edges: Edges) -> str:
    return "".join(pattern.format(u, v) for u, v in edges)


def square(edges: Edges, row: Callable[[int, int], str]) -> str:
    """A grid or a matrix with about as many cells as there are edges."""
    side = math.isqrt(len(edges))
    return "".join(row(y, side) + "\n" for y in range(side))


WRITERS: dict[str, Callable[[int, Edges], str]] = {
    "csv": lambda n, edges: "from;to;cost\n" + lines("{};{};1 000,5\n", edges),
    "streets.csv": lambda n, edges: "u,v,cost,oneway\n" + lines("{},{},2,no\n", edges),
    "trips.csv": lambda n, edges: (
        "from,to,start_time,end_time\n" + lines("{},{},2024-01-31 08:00,2024-01-31 08:10\n", edges)
    ),
    "matrix.csv": lambda n, edges: square(
        edges, lambda y, side: ",".join("0" if x == y else "2.5" for x in range(side))
    ),
    "grid.csv": lambda n, edges: square(edges, lambda y, side: "1" + ",0" * side),
    "maze.txt": lambda n, edges: square(edges, lambda y, side: "#" + "." * side),
    "pgm": lambda n, edges: (
        "P2\n{0} {0}\n255\n".format(math.isqrt(len(edges)))
        + square(edges, lambda y, side: "255 " * side)
    ),
    "gr": lambda n, edges: f"p sp {n} {len(edges)}\n" + lines("a {} {} 3\n", edges),
    "mtx": lambda n, edges: (
        f"%%MatrixMarket matrix coordinate real general\n{n} {n} {len(edges)}\n"
        + lines("{} {} 1.5\n", edges)
    ),
    "tntp": lambda n, edges: (
        f"<NUMBER OF LINKS> {len(edges)}\n" + lines("{} {} 1 1 1 1 1 1 1 1 ;\n", edges)
    ),
    "graphml": lambda n, edges: (
        '<graphml><key id="w" for="edge" attr.name="weight"/><graph>'
        + lines('<edge source="{}" target="{}"><data key="w">2</data></edge>\n', edges)
        + "</graph></graphml>"
    ),
    "gexf": lambda n, edges: (
        "<gexf><graph><edges>"
        + lines('<edge source="{}" target="{}" weight="2"/>\n', edges)
        + "</edges></graph></gexf>"
    ),
    "gml": lambda n, edges: (
        "graph [\n"
        + "".join(f"node [ id {node + 1} ]\n" for node in range(n))
        + lines("edge [ source {} target {} weight 2 ]\n", edges)
        + "]"
    ),
    "net": lambda n, edges: f"*Vertices {n}\n*Arcs\n" + lines("{} {} 2\n", edges),
    "json": lambda n, edges: json.dumps(
        {
            "nodes": [{"id": node + 1} for node in range(n)],
            "edges": [{"source": u, "target": v, "weight": 2} for u, v in edges],
        }
    ),
    "geojson": lambda n, edges: json.dumps(
        [{"type": "LineString", "coordinates": [[u, 0], [v, 0]]} for u, v in edges]
    ),
    "edgelist": lambda n, edges: lines("{} {} {{'weight': 2}}\n", edges),
    "adjlist": lambda n, edges: lines("{} {}\n", edges),
}


def growth(folder: Path, kind: str, size: int = 100_000) -> list[str]:
    paths = []
    for name, count, is_hub in (
        ("small", size // 10, False),
        ("large", size, False),
        ("hub", size, True),
    ):
        edges = [(1 if is_hub else node, node + 1) for node in range(1, count + 1)]
        paths.append(folder / f"{name}.{kind}")
        paths[-1].write_text(WRITERS[kind](count + 1, edges))
    small, large, hub = medians([lambda path=path: make_env(path) for path in paths], 3)
    figures = f"{large:.2f} s; {large / small:.1f}× a tenth as many"
    if paths[1].read_bytes() == paths[2].read_bytes():
        return [f".{kind} to an env, {size:,} cells", figures]
    return [
        f".{kind} to an env, {size:,} edges",
        f"{figures}; one hub takes {hub / large:.1f}× as long",
    ]


def bombs(folder: Path) -> list[str]:
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    contents = {
        "a.gr": b"p sp 9000000000 9000000000\n",
        "a.graphml": f'<!DOCTYPE g [<!ENTITY e0 "x">{entities}]><graphml>&e12;</graphml>'.encode(),
        "a.csv.gz": gzip.compress(b"1,2,3\n" * 10_000_000) * 200,
    }
    times = []
    for name, content in contents.items():
        (folder / name).write_bytes(content)
        command = [*PATHLEARN, "solve", folder / name, "--from", "1"]
        times.append(
            process(
                command,
                2,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32)),
            )[0]
        )
    return [
        "a false header, an entity bomb and a 12 GB gzip bomb, under a 4 GB cap",
        f"each refused within {max(times):.1f} s",
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        # Memory is gauged first, as a child's peak starts from its parent's.
        csvs = {name: Path(scratch, f"{name}.csv") for name in ("numbered", "named")}
        extra = {}
        for (name, path), prefix in zip(csvs.items(), ("", "stop"), strict=True):
            peak_memory(
                f"import scripts.bench.files as f; f.write_big_csv({str(path)!r}, {prefix!r})"
            )
            extra[name] = peak_memory(f"read_graph({str(path)!r})") - peak_memory("")
        rows = [big_csv(path, name, extra[name]) for name, path in csvs.items()]
        rows += [*(growth(Path(scratch), kind) for kind in WRITERS), bombs(Path(scratch))]
    report("bench/files", "Files", ["case", "result"], rows)
