import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from pathlearn import InputError, read_graph
from pathlearn.planners import shortest_paths
from tests.formats.helpers import edges_text, read_with_notes

BOTH_WAYS = "A>B:4 A>C:9 B>A:4 B>C:2 C>A:9 C>B:2"
NUMBERED = BOTH_WAYS.translate(str.maketrans("ABC", "012"))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("from/to,A,B,C / A,0,4,9 / B,4,0,2 / C,9,2,0", BOTH_WAYS),
        ("Miles,,, / ,A,B,C / A,-,4,9 / B,4,-,2 / C,9,2,-", BOTH_WAYS),
        (",,A,B,C / ,A,0,4,9 / ,B,4,0,2 / ,C,9,2,0", BOTH_WAYS),
        (",A,B,C,Total / A,0,4,9,13 / B,4,0,2,6 / C,9,2,0,11 / Total,13,6,11,30", BOTH_WAYS),
        ("0E+00,4E+00,9E+00 / 4E+00,0E+00,2E+00 / 9E+00,2E+00,0E+00", NUMBERED),
        ("A B C / A 0 4 9 / B 4 0 2 / C 9 2 0", BOTH_WAYS),
        ("\tA\tB\tC / A\t0\t4,0\t9 / B\t4\t0\t2 / C\t9\t2\t0", BOTH_WAYS),
        (",C,A,B / A,9,0,4 / B,2,4,0 / C,0,9,2", BOTH_WAYS),
        ("A,B,C / 0,4,9 / 4,0,2 / 9,2,0", BOTH_WAYS),
        ("A,0,4,9 / B,4,0,2 / C,9,2,0", BOTH_WAYS),
        (",A,B,C / A,0,4,9 / B,,0,2 / C,,,0", BOTH_WAYS),
        (",A,B,C / A,0 / B,4,0 / C,9,2,0", BOTH_WAYS),
        (",0,1,2 / 0,0,4,9 / 1,4,0,2 / 2,9,2,0", NUMBERED),
        ("id,0,1,2 / 0,0,4,9 / 1,4,0,2 / 2,9,2,0", NUMBERED),
        ("X,0,1,2 / 0,0,4,9 / 1,4,0,2 / 2,9,2,0", NUMBERED),
        (",0.0,1.0,2.0 / 0,0,4,9 / 1,4,0,2 / 2,9,2,0", NUMBERED),
        (",A,B,C / 0,0,4,9 / 1,4,0,2 / 2,9,2,0", BOTH_WAYS),
        (",0,1,2 / A,0,4,9 / B,4,0,2 / C,9,2,0", BOTH_WAYS),
        (",A.,B,C / A,0,4,9 / B,4,0,2 / C,9,2,0", BOTH_WAYS),
        (",Town,A,B,C / 0,A,0,4,9 / 1,B,4,0,2 / 2,C,9,2,0", BOTH_WAYS),
        ("-,4,9 / 4,-,2 / 9,2,-", NUMBERED),
        ("inf 4 9 / 4.0 inf 2 / 9 2 inf", NUMBERED),
        ("9999 4 9 / 4 9999 2 / 9 2 9999", NUMBERED),
        ("[[0, 4, 9], [4, 0, 2], /  [9, 2, 0]]", NUMBERED),
        ("[[0. 4. 9.] /  [4. 0. 2.] /  [9. 2. 0.]]", NUMBERED),
        (",A,B,C / A,-1,4,-1 / B,-1,-1,2 / C,1,-1,-1", "A>B:4 B>C:2 C>A:1"),
        ("0,1,2 / 0,4,9 / 4,0,2 / 9,2,0", NUMBERED),
        ("3 / 0 4 9 / 4 0 2 / 9 2 0", NUMBERED),
        ("0 / 4 0 / 9 2 0", NUMBERED),
        (",A,B,C / A,0,4,inf / B,NA,0,0 / C,1,,0", "A>B:4 B>C:0 C>A:1"),
        (",A,B,C / A,0,4,0 / B,0,0,2 / C,1,0,0", "A>B:4 B>C:2 C>A:1"),
        (",A,B,C / A,0,4,-1 / B,-1,0,2 / C,1,-1,0", "A>B:4 B>C:2 C>A:1"),
        (",A,B / A,0:00:00,0:01:00 / B,0:02:00,0:00:00", "A>B:60 B>A:120"),
        ("0 1 0 / 1 0 1 / 0 1 0", "0>1:1 1>0:1 1>2:1 2>1:1"),
    ],
)
def test_matrices_as_people_write_them(write, text, edges):
    assert edges_text(read_graph(write(text.replace(" / ", "\n")))) == edges


@pytest.mark.parametrize(("size", "name"), [(6, "m.txt"), (410, "m.csv"), (6, "m.npy")])
def test_matrices_as_numpy_saves_them(tmp_path, size, name):
    rng, path = np.random.default_rng(0), tmp_path / name
    matrix = rng.integers(1, 9, (size, size)) * (rng.random((size, size)) < 3 / size)
    np.fill_diagonal(matrix, 0)
    if name == "m.npy":
        np.save(path, matrix)
    else:
        np.savetxt(path, matrix, *(["%d", ","] if size > 6 else []))
    assert "--kind matrix" in read_with_notes(path)[1]
    distances = shortest_paths(read_graph(path, kind="matrix"), 1).distances
    assert distances.tolist() == floyd_warshall(matrix)[1].tolist()


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("0 1 5 / 2 0 3 / 1 2 0", {}, "--kind matrix, --kind grid or --kind edges"),
        ("0 1 0 0 / 0 0 1 0 / 1 1 0 0 / 1 0 0 0", {}, "--kind matrix, --kind grid"),
        ("1 2 3 / 4 5 6", {"kind": "matrix"}, "line 1: the row has 3 of the matrix's 2"),
        (",A,B / A,0,1 / B,far,0", {}, "line 3, column 2: 'far' is not a number"),
        (",A,B,C / A,0,4 km,9 km / B,4 km,0,2 km / C,9 km,2 km,0", {}, "'4 km' is not a number"),
        (",A,B,B / A,0,1,1 / B,1,0,1 / B,1,1,0", {}, "'B' is empty or repeated"),
        (",A,B / A,0,1 / B,1,0", {"kind": "matrix", "weight": "A"}, "drop --weight"),
    ],
)
def test_what_is_not_plainly_a_matrix(write, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text.replace(" / ", "\n")), **options)
