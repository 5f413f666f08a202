import io
import math

import numpy as np
import pytest
from PIL import Image

from pathlearn import InputError, read_graph
from pathlearn.graph import cells
from pathlearn.graph.plain import graph_from_plain, graph_to_plain
from pathlearn.planners import shortest_route
from tests.formats.helpers import read_with_notes

MAZE = "#####\n#S#G#\n#   #\n#####\n"
WALLS = np.array([[mark == "#" for mark in row] for row in MAZE.split("\n")[:4]])
FREE = {(1, 1), (3, 1), (1, 2), (2, 2), (3, 2)}


def redrawn(marks):
    return MAZE.translate(str.maketrans("# SG", marks))


def picture(pixels, kind="PNG"):
    saved = io.BytesIO()
    Image.fromarray(pixels).save(saved, kind)
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        *map(redrawn, ["# SG", "#.SE", "█ AB", "X SG", "* se", "10SG", "HFSG", "% P.", "@.SG"]),
        "+---+\n|S|G|\n|   |\n+---+\n",
        "┌───┐\n│S│G│\n│   │\n└───┘\n",
        "\n".join(" ".join(row) for row in redrawn("#.SG").split()),
        "\n".join(",".join(row) for row in redrawn("10SG").split()),
        "\n".join(",".join(row) for row in redrawn("#.SG").split()),
        redrawn("# SF"),
        redrawn("#PSG"),
        "o---o\n|S|G|\n|   |\no---o\n",
        "My first maze\n\n" + MAZE,
        "4 5\n" + MAZE,
        *map(redrawn, ["#-SG", "X_SG", "XOSG", "# SX", "# @$", "#.OX", "1023"]),
        "".join(f"  {row}  \n" for row in MAZE.splitlines()),
    ],
)
def test_mazes_as_people_draw_them(write, text):
    graph = read_graph(write(text, "maze.txt"))
    assert (set(graph.labels), graph.ends) == (FREE, ((1, 1), (3, 1)))
    assert shortest_route(graph, *graph.ends).cost == 4


@pytest.mark.parametrize(
    ("content", "walls"),
    [
        (redrawn("wcSG"), "w"),
        (redrawn("#*SG"), "#"),
        (redrawn("01SG"), 0),
        ("\n".join(" ".join(row) for row in redrawn("0123").split()), "0"),
        ("\n".join(" ".join(row) for row in redrawn("#1SG").split()), "#"),
        ("4,4,4,4,4\n4,2,0,3,4\n4,1,1,1,4\n4,4,4,4,4\n", "0,4"),
        (picture(WALLS), "white"),
    ],
    ids=range(7),
)
def test_the_walls_can_be_named(write, content, walls):
    assert set(read_graph(write(content, "maze"), walls=walls).labels) == FREE


def test_an_array_in_which_zero_is_a_wall():
    assert set(read_graph(~WALLS, walls=0).labels) == FREE
    with pytest.raises(InputError, match="this grid holds numbers"):
        read_graph(WALLS, walls="#")


def test_lines_beside_a_maze_are_not_dropped_in_silence(write):
    assert "lines 2 to 5, without 1, 6" in read_with_notes(write(f"4 5\n{MAZE}start 1 1\n"))[1]


def test_blanks_that_an_editor_trimmed_are_floor(write):
    graph = read_graph(write("S #\n\n# G\n", "maze.txt"))
    assert shortest_route(graph, *graph.ends).cost == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MAZE.replace("#   #", "# ~ #"), "line 3: a maze has no '~'"),
        (redrawn("#.SG").replace("#...#", "#..#"), "line 3: the row has 4 cells, not 5"),
        ("0 0 1 0\n0 1 0\n0 0 0 0\n1 1 0 0\n0 0 0 0\n", "line 2: the row has 3 cells, not 4"),
        (redrawn("wcSG"), "line 3: a maze has no 'c'.*--walls"),
        ("# # 2 3\n1 S # 2\n3 # # G\n", "line 1: a maze has no '2'"),
        ("4 4 4 4 4 4\n4 2 1 0 3 4\n4 1 1 1 1 4\n4 4 4 4 4 4\n", "--kind grid"),
        (" _ _ _\n| |_  |\n|_ _ _|\n", "line 1: a maze has no '_'"),
        ("1 1 1 1 1\n1 2 1 3 1\n1 0 0 0 1\n1 1 1 1 1\n", "--kind grid"),
    ],
)
def test_a_bad_maze(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text, "maze.txt"))


@pytest.mark.parametrize("text", ["S A\nA B\nB G\n", "W X\nX F\n", "100\t101\n101\t110\n", "A-B 1"])
def test_edges_are_not_taken_for_a_maze(write, text):
    assert read_graph(write(text, "edges.txt")).terrain is None


@pytest.mark.parametrize(
    "content",
    [
        picture(~WALLS),
        picture(np.uint8(255) * ~WALLS, "BMP"),
        picture(np.uint8(255) * ~WALLS, "PPM"),
        picture(np.where(WALLS, 900, 60_000).astype(np.uint16)),
        picture(np.uint8([[[0, 0, 0, 255 * wall] for wall in row] for row in WALLS.tolist()])),
        picture(np.uint8([[[255 * (not wall), 0, 0] for wall in row] for row in WALLS.tolist()])),
        "\n".join(" ".join(map(str, row)) for row in WALLS.astype(int)),
        "\n".join(",".join(map(str, row)) for row in WALLS.astype(float)),
        "\n".join("".join(map(str, row)) for row in WALLS.astype(int)),
        ",0,1,2,3,4\n" + "\n".join(",".join(map(str, [y, *WALLS[y] * 1])) for y in range(4)),
    ],
    ids=["bits", "bmp", "pgm", "deep", "clear", "red", "blanks", "floats", "packed", "pandas"],
)
def test_pictures_and_tables_of_walls(write, content):
    graph = read_graph(write(content, "grid.dat"))
    assert (set(graph.labels), graph.moves) == (FREE, 4)


ROS = "image: {}\nresolution: 0.5\norigin: [10, 20, {}]\nnegate: {}\nfree_thresh: 0.196\n"
FLOOR = np.uint8([[254, 254, 254], [254, 0, 205]])


@pytest.mark.parametrize(
    ("image", "yaw", "negate", "start", "goal"),
    [
        ("floor.pgm", 0, 0, "10.1,20.1", (11.4, 20.9)),
        ("/moved/away/floor.pgm", "-nan", 1, (10.0, 20.0), "11.0,20.5"),
        ("floor.pgm", math.pi / 2, 0, "9.9,20.1", (9.1, 21.4)),
        ("floor.pgm", 0, 0, (0, 1), "2,0"),
    ],
)
def test_a_ros_map_is_in_metres(write, image, yaw, negate, start, goal):
    write(picture(255 - FLOOR if negate else FLOOR, "PPM"), "floor.pgm")
    route = shortest_route(read_graph(write(ROS.format(image, yaw, negate), "a.yaml")), start, goal)
    assert (route.path, route.cost) == ([(0, 1), (0, 0), (1, 0), (2, 0)], 1.5)


def test_what_a_ros_map_does_not_know_is_a_wall(write):
    write(picture(FLOOR, "PPM"), "floor.pgm")
    graph = read_graph(write(ROS.format("floor.pgm", 0, 0), "a.yaml"))
    with pytest.raises(InputError, match=r"the point 11\.2,20\.2 m: cell 2,1 is on a wall"):
        graph.index("11.2,20.2")
    with pytest.raises(InputError, match=r"cannot read .*lost\.pgm"):
        read_graph(write(ROS.format("lost.pgm", 0, 0), "a.yaml"))


def test_a_toml_file_names_a_maze(write):
    write(MAZE, "maze.txt")
    world = 'map = "maze.txt"\nmoves = 8\ngoal = [2, 2]\n[[schedule]]\nat = 5\nblock = [[3, 2]]\n'
    graph, notes = read_with_notes(write(world, "world.toml"))
    assert (graph.moves, [*map(graph.index, graph.ends)]) == (8, [0, 3])
    assert "left out the schedule" in notes


def test_a_large_grid_makes_its_labels_on_demand(monkeypatch):
    listed = read_graph(WALLS)
    monkeypatch.setattr(cells, "_MOST_TUPLES", 2)
    graph = graph_from_plain(graph_to_plain(read_graph(WALLS)))
    assert not isinstance(graph.labels, tuple)
    assert tuple(graph.labels) == listed.labels
    assert [*map(graph.index, listed.labels), graph.index("2,2")] == [0, 1, 2, 3, 4, 3]
    with pytest.raises(InputError, match="on a wall"):
        graph.index((2, 1))
