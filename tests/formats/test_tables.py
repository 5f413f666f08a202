import re
import warnings

import numpy as np
import openpyxl
import pytest

from pathlearn import InputError, InputWarning, make_env, read_graph
from pathlearn.formats.tables import bulk, interning
from pathlearn.formats.tables import text_table as reader
from tests.helpers import edge_list

EDGES = [("NA", "007", 1.5), ("007", "São José", 2000.0), ("NA", "7", 0.25)]
CLEAN = "source,target,weight\nNA,007,1.5\n007,São José,2000\nNA,7,0.25\n"
BODY = CLEAN.partition("\n")[2]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        BODY,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        BODY.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        " FROM , To Node , Cost (km)\n" + BODY,
        "here,there,km\n" + BODY,
        "Roads, as of 2020\n\n" + CLEAN,
        "Roads,,\n,,\n" + CLEAN + ",,\n",
        "Roads\n" + BODY,
        "# Roads\n# source,target,weight\n" + BODY + "# NA,7,9\n",
        re.sub("(?m)^(?=.)", ",", CLEAN).replace("\n", ",,\n"),
        re.sub("([^,\n]+)", r'"\1"', CLEAN),
        CLEAN.replace("2000", '"2,000"'),
        CLEAN.replace("2000", "2\u202f000"),
        CLEAN.replace(",", ";").replace(".", ",").replace("2000", "2.000"),
        BODY.replace("São José", '"São José"').replace(",", " \t "),
        ",weight,target,source\n0,1.5,007,NA\n1,2000,São José,007\n2,0.25,7,NA\n",
    ],
)
def test_tables_as_people_save_them(write, text):
    assert edge_list(read_graph(write(text))) == EDGES


def test_blanks_with_decimal_commas(write):
    assert edge_list(read_graph(write("1 2 0,5\n2 3 1,25\n"))) == [
        ("1", "2", 0.5),
        ("2", "3", 1.25),
    ]


def test_a_plain_file_needs_no_note(write):
    with warnings.catch_warnings(action="error"):
        assert read_graph(write(CLEAN)).num_edges == 3


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a,b,line,time\nx,y,1,2\n", "took 'time' as the cost"),
        ("1,2.0,3\n2,3.0,4\n", "2 and 2.0 are different nodes"),
        ("1,2,3,4\n", "took column 3 as the cost"),
        ("source,target\nx,y\n", "every edge costs 1"),
        ('source,target,weight\nx,y,"1,200"\n', "as thousands"),
    ],
)
def test_a_choice_is_never_silent(write, text, note):
    with pytest.warns(InputWarning) as notes:
        read_graph(write(text))
    assert any(note in str(each.message) for each in notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "a,b,\n", r"edges.csv, line 5, column 3 \(weight\): the value is missing"),
        (CLEAN + "a,b\n", "line 5, column 3"),
        (CLEAN + ",b,1\n", "line 5, column 1"),
        (CLEAN + "a,b,fast\n", "line 5, column 3.*'fast' is not a number"),
        (CLEAN + "a,b,nan\n", "'nan' is not a number"),
        (CLEAN + "a,b,1_0\n", "'1_0' is not a number"),
        (CLEAN + "a,b,1e999\n", "out of range"),
        (CLEAN + "a,b,1,200\n", "line 5, column 4"),
        (CLEAN + 'a,b,"1,5"\n', "--decimal"),
        (CLEAN + '"a,b,1\nb,c,2\n', "line 5: a quote"),
        (CLEAN + '"a,b,1\nb",c,2\n', "line 5: a quote"),
        (CLEAN + "#tag,b,1\n", "--no-comments"),
        ("NA,007,oops\n" + BODY, "line 1, column 3"),
        ("x,y,\n" + BODY, "line 1, column 3"),
        ("source;target;weight\na;b;1.234\n", "could be 1.234 or 1234; set --decimal"),
        ("source,target,toll,lanes\na,b,1,2\n", "set --weight.*toll, lanes"),
        ("source,target,weight\n", "no edges"),
        ("", "no edges"),
    ],
)
def test_errors_name_the_cause_and_the_place(write, text, message):
    with pytest.raises(InputError, match=message):
        read_graph(write(text))


def test_flags_settle_what_is_ambiguous(write):
    assert read_graph(write("from;to;cost\na;b;1.234\n"), decimal=",").costs[0] == 1234
    assert "#tag" in read_graph(write(CLEAN + "#tag,b,1\n"), comments=False).labels
    assert read_graph(write(CLEAN + "#tag,b,1\n"), comments=True).num_edges == 3
    assert edge_list(read_graph(write("x,y\na,b\n"), header=True)) == [("a", "b", 1)]
    table = write("when,a,b,toll,km\n9,x,y,1,2\n")
    assert edge_list(read_graph(table, "KM", source_column="b", target_column=2)) == [("y", "x", 2)]
    with pytest.warns(InputWarning, match=r"skipped 2 incomplete rows \(lines 5, 6\)"):
        assert edge_list(read_graph(write(CLEAN + ",b,1\na,b,\n"), skip_incomplete=True)) == EDGES


def test_a_misspelt_column_lists_those_present(write):
    with pytest.raises(InputError, match=r"from, to, length\); did you mean 'length'"):
        read_graph(write("from,to,length\na,b,1\n"), "lenght")


@pytest.mark.parametrize(
    "text", ["Source,Target,Type,Weight\na,b,Undirected,2\n", "# Undirected graph\na b 2\n"]
)
def test_a_file_that_says_it_is_undirected(write, text):
    assert edge_list(read_graph(write(text))) == [("a", "b", 2), ("b", "a", 2)]


def test_graphalytics_vertex_files_add_lone_nodes(write):
    write("1\n2\n3\n", "tiny.v")
    assert list(read_graph(write("1 2 0.5\n", "tiny.e")).labels) == ["1", "2", "3"]


def test_observations_and_probabilities(write):
    rows = write("from,to,time\na,b,1\na,b,5\n")
    assert edge_list(make_env(rows, lengths="empirical").unwrapped.graph) == [("a", "b", 3)]
    table = "from,to,length,probability\na,b,1,0.75\na,b,5,0.25\n"
    assert edge_list(read_graph(write(table), undirected=True)) == [("a", "b", 2), ("b", "a", 2)]
    assert make_env(write(table)).unwrapped.task.has_random_lengths
    with pytest.raises(InputError, match=r"edge a -> b: the probabilities sum to 0\.95"):
        read_graph(write(table.replace("0.25", "0.2")))


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About these roads"])
    sheet = book.create_sheet("roads")
    for row in (
        ["Roads"],
        [],
        ["From", "To", "Cost"],
        ["NA", 7, 1.5],
        ["007", "São José", 2000],
        ["NA", 7, 0.25],
    ):
        sheet.append([None, *row])
    sheet["C4"].number_format = "000"
    book.save(tmp_path / "roads.XLSX")
    assert edge_list(read_graph(tmp_path / "roads.XLSX")) == EDGES
    with pytest.raises(InputError, match="did you mean 'roads'"):
        read_graph(tmp_path / "roads.XLSX", sheet="road")


@pytest.mark.parametrize(
    ("pattern", "last", "is_regular"),
    [
        ("{},{},{}", "", True),
        ("{} {} {}", "", True),
        ('n{},"é {}",{}', "", True),
        ("{}0000000,{},{}", "", True),
        ("{},{},{}", "007,7,1", True),
        ("{},{},{}", "0x10,16,1", True),
        ("{},{},{}", " 1 ,2,3", False),
        ("{},{},{}", "# 1,2,3", False),
        ("{},{},{}", '1,2,"1,000.5"', False),
    ],
)
def test_the_bulk_reader_agrees_with_the_careful_one(write, monkeypatch, pattern, last, is_regular):
    rng = np.random.default_rng(0)
    rows = [pattern.format(*rng.integers(1, 900, 2), rng.random()) for _ in range(4000)]
    path = write("\ufeff# roads\r\n\r\n" + "\r\n".join([*rows, last]))
    careful, results, original = read_graph(path), [], bulk.read_in_bulk
    monkeypatch.setattr(reader, "_BULK_BYTES", 90_000)
    monkeypatch.setattr(bulk, "read_in_bulk", lambda *a: results.append(original(*a)) or results[0])
    quick = read_graph(path)
    assert (quick.labels, edge_list(quick)) == (careful.labels, edge_list(careful))
    assert (results[0] is not None) == is_regular


@pytest.mark.parametrize("last", ["1,2,", "1,2", "1,2,nan", ",2,3", "1,2,3,4"])
def test_a_late_fault_in_a_large_file_names_its_line(write, monkeypatch, last):
    monkeypatch.setattr(reader, "_BULK_BYTES", 30_000)
    with pytest.raises(InputError, match="line 9001, column"):
        read_graph(write("1,2,0.5\n" * 9000 + last))


def test_labels_keep_their_numbers_as_the_table_grows():
    numbering, expected, rng = interning.Numbering(), {}, np.random.default_rng(0)
    for size in (1, 10, 300, 5000, 5000):
        labels = [f"n{each}" for each in rng.integers(4000, size=size)]
        hashes, offsets = np.empty((size, 2), np.uint64), np.cumsum([0, *map(len, labels)])
        interning.hash_texts(offsets, np.frombuffer("".join(labels).encode(), np.uint8), hashes)
        numbers = [expected.setdefault(label, len(expected)) for label in labels]
        assert numbering.add(hashes)[0].tolist() == numbers
