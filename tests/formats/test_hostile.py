"""Any bytes give a graph or an InputError, and input past the limits is refused unread."""

import contextlib
import gzip
import os
import random
import re

import pytest

from pathlearn import InputError, make_env, read_graph
from pathlearn.formats.movingai import read_scenario
from tests.formats.samples import ARENAS, GRAPHS, MAP, SCENARIO

ROUNDS = int(os.environ.get("PATHLEARN_FUZZ_ROUNDS", "300"))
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


def mutated(text, rng):
    tokens = re.findall(rb"\w+|\W", text.encode())
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.choice([0, 1, 1, 1, 3, 9, 999])] = [
            rng.choice(rng.choice([PIECES, tokens or PIECES]))
        ]
    return b"".join(tokens)


@pytest.mark.parametrize("name", [*GRAPHS, "a.map", "a.scen", *ARENAS])
def test_fuzzed_files(write, monkeypatch, name):
    monkeypatch.setenv("PATHLEARN_MAX_PLACES", "3000")
    text, rng = (GRAPHS | ARENAS | {"a.map": MAP, "a.scen": SCENARIO})[name], random.Random(name)
    grid, opened = read_graph(write(MAP, "grid.map")), 0
    read = make_env if name in ARENAS else read_graph
    for _ in range(ROUNDS):
        path = write(mutated(text, rng), name)
        with contextlib.suppress(InputError):
            read_scenario(path, grid) if name == "a.scen" else read(path)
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
        ("a.geojson", "[" * 9000),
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


def test_an_entity_bomb(write):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    with pytest.raises(InputError, match="entity declarations are refused"):
        read_graph(
            write(f'<!DOCTYPE g [<!ENTITY e0 "x">{entities}]><graphml>&e12;</graphml>', "a.graphml")
        )


@pytest.mark.parametrize(
    "content",
    [gzip.compress(b"1,2,3\n" * 99, mtime=0)[:-9], b"PK\3\4 not a workbook"],
    ids=["gzip", "zip"],
)
def test_damaged_containers(write, content):
    with pytest.raises(InputError, match=r"truncated|not a readable"):
        read_graph(write(content))
