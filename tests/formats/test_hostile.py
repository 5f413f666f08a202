"""Any bytes give a graph or an InputError, and input past the limits is refused unread."""

import contextlib
import gzip
import io
import os
import random
import re

import numpy as np
import pytest
from PIL import Image

from pathlearn import InputError, make_env, read_graph
from pathlearn.formats.movingai import read_scenario
from tests.formats.samples import ARENAS, GRAPHS, MAP, NODES, OTHERS, SCENARIO

ROUNDS = int(os.environ.get("PATHLEARN_FUZZ_ROUNDS", "60"))
PIECES = [
    *(
        b"",
        b"\0",
        b"\xff\xfe",
        b"\x1f\x8b",
        b"\xc3",
        b"\n",
        b"\r",
        b"\t",
        b" ",
        b'"',
        b"'",
        b",",
        b";",
    ),
    *(b"#", b"<", b">", b"[", b"]", b"{", b"}", b"=", b"~", b".", b"-1", b"0", b"1e999", b"1e-320"),
    *(b"nan", b"inf", b"null", b"true", b"[]", b"{}", b'""', b"9" * 30, b"9" * 5000, "²٣".encode()),
]
VALUES = b"0 -1 7 1e308 1e999 1e-320 NaN null true [] [[]] [0,1,2] {} x".split()


def mutated(content, rng):
    tokens = re.findall(rb"\w+|\W", content.encode() if isinstance(content, str) else content)
    if rng.random() < 0.4:  # Another value in one place leaves the syntax whole, so gets further.
        words = [at for at, token in enumerate(tokens) if token.isalnum()]
        tokens[rng.choice(words)] = rng.choice([tokens[rng.choice(words)], *VALUES])
        return b"".join(tokens)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.choice([0, 1, 1, 1, 3, 9, 999])] = [
            rng.choice(rng.choice([PIECES, tokens or PIECES]))
        ]
    return b"".join(tokens)


def saved(save):
    save(file := io.BytesIO())
    return file.getvalue()


SAMPLES = {
    **GRAPHS,
    **OTHERS,
    **ARENAS,
    "a.map": MAP,
    "a.scen": SCENARIO,
    "places.csv": NODES,
    "a.npy": saved(lambda file: np.save(file, np.eye(3))),
    "a.png": saved(lambda file: Image.new("L", (4, 4), 255).save(file, "PNG")),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzed_files(write, monkeypatch, name):
    monkeypatch.setenv("PATHLEARN_MAX_PLACES", "3000")
    write(OTHERS["maze.pgm"], "floor.pgm")
    grid, edges = read_graph(write(MAP, "grid.map")), write(GRAPHS["edges.csv"], "plain.csv")
    readers = {
        **dict.fromkeys(ARENAS, make_env),
        "a.scen": lambda path: read_scenario(path, grid),
        "places.csv": lambda path: read_graph(edges, nodes=path),
    }
    rng, opened = random.Random(name), 0
    for _ in range(ROUNDS):
        with contextlib.suppress(InputError):
            readers.get(name, read_graph)(write(mutated(SAMPLES[name], rng), name))
            opened += 1
    assert 0 < opened < ROUNDS


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.gr", "p sp 9000000000 1\na 1 2 3\n"),
        ("a.gr", "p sp 2 9000000000\na 1 2 3\n"),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate real general\n9000000000 9000000000 1\n1 2 3\n",
        ),
        ("a.mtx", "%%MatrixMarket matrix array real general\n900000 900000\n1\n"),
        ("a.tntp", "<NUMBER OF NODES> 9000000000\n<NUMBER OF LINKS> 1\n"),
        ("a.map", "type octile\nheight 900000\nwidth 900000\nmap\n"),
        ("a.graphml", "<graphml>" + "<graph>" * 9000),
        ("a.toml", "bounds = [0, 0, 1, 1]\nspacing = 1e-6\n"),
        ("a.toml", "bounds = [0, 0, 1, 1]\nspacing = 0.002\nthreshold = 5\n"),
        ("a.toml", "bounds = " + "[" * 9000),
        ("a.toml", f'bounds = [0, 0, 1, 1]\nobstacles = ["{"GEOMETRYCOLLECTION(" * 9000}"]'),
        ("a.geojson", '{"coordinates": ' + "[" * 9000),
        ("a.json", '{"nodes": [], "edges": ' + "[" * 9000),
        ("a.gml", "graph [ " * 9000),
        ("a.gexf", "<gexf>" + "<nodes>" * 9000),
        ("a.edgelist", "a b {'w': " + "(" * 9000),
        ("a.net", "*Vertices 9000000000\n*Arcs\n1 2\n"),
        ("a.pgm", "P5\n9000 9000\n255\n"),
        ("a.txt", "#" * 9000 + "\n#.\n" * 9000),
    ],
    ids=lambda value: value[:20],
)
def test_input_past_a_limit_says_how_to_raise_it(write, name, content):
    with pytest.raises(InputError, match="set PATHLEARN_MAX_"):
        make_env(write(content, name))


def test_a_gzip_bomb(write, monkeypatch):
    monkeypatch.setenv("PATHLEARN_MAX_UNPACKED_BYTES", "1e6")
    with pytest.raises(InputError, match="unpacked bytes"):
        read_graph(write(gzip.compress(b"1,2,3\n" * 200_000) * 1000, "a.csv.gz"))


@pytest.mark.parametrize("kind", ["graphml", "gexf"])
def test_an_entity_bomb(write, kind):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    with pytest.raises(InputError, match="entity declarations are refused"):
        read_graph(
            write(f'<!DOCTYPE g [<!ENTITY e0 "x">{entities}]><{kind}>&e12;</{kind}>', f"a.{kind}")
        )


@pytest.mark.parametrize(
    "content",
    [gzip.compress(b"1,2,3\n" * 99, mtime=0)[:-9], b"PK\3\4 not a workbook"],
    ids=["gzip", "zip"],
)
def test_damaged_containers(write, content):
    with pytest.raises(InputError, match=r"truncated|not a readable"):
        read_graph(write(content))
