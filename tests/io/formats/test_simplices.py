import pytest
from file_samples import read
from samples import as_dict

import specseq as ss


def edges(content, **options):
    cells = as_dict(read(content, "a.simplices", **options))
    assert max(map(len, cells)) == 2
    return {cell: degree for cell, degree in cells.items() if len(cell) == 2}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (",u,v,w\n0,5,6,1.5\n1,6,7,2\n", {}),
        (",0,1,2\n0,5,6,1.5\n1,6,7,2\n", {}),
        ("id;u;v;w\n17;5;6;1,5\n4;6;7;2\n", {}),
        ('"u" "v" "w"\n"1" 5 6 1.5\n"2" 6 7 2\n', {}),
        (',simplex,degree\n0,"(5, 6)",1.5\n1,"(6, 7)",2\n', {}),
        ("0,5,6,1.5\n1,6,7,2\n", {"index_column": True}),
        ("w,note,u,v\n1.5,x,5,6\n2,y,6,7\n", {"columns": "u,v,w"}),
        ("u,v,t,degree\n5.0,6.0,,1.5\n6.0,7.0,,2\n", {}),
        ("5,6: 1.5\n6,7: 2\n", {}),
        ("([5, 6], 1.5)\n([6, 7], 2.0)\n", {}),
    ],
)
def test_tables_of_edges(content, options):
    assert edges(content, **options) == {(5, 6): 1.5, (6, 7): 2}


@pytest.mark.parametrize(
    "content",
    [
        '"New York","Rome",1\n',
        '"New York" "Rome" 1\n',
        "New York;Rome;1\n",
        "New York\tRome\t1\nNew York\t0\n",
        "\"('New York', 'Rome')\",1\n",
    ],
)
def test_a_name_may_have_spaces(content):
    assert edges(content) == {("New York", "Rome"): 1}


def test_a_name_may_have_commas_and_brackets():
    assert edges('"Paris (TX)","Washington, DC",1\n') == {("Paris (TX)", "Washington, DC"): 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("u,v,w\n0,1,1\n0,2,\n", "line 3: the value under 'w' is missing"),
        ("u,v,degree\n0,2,\n0,1,1\n", "line 2: the value under 'degree' is missing"),
        ("u,v,w\na,b,\nb,c,1\n", "line 2: the value under 'w' is missing"),
        ("u,v,w\nb,c,1\na,b,\n", "line 3: the value under 'w' is missing"),
        ("u v w\n0 1 1\n0 2\n", "line 3: the value under 'w' is missing"),
        ("a,b,\nb,c,1\n", "line 1"),
        ("u,v,w\n0,1,about 1\n1,2,2\n", "line 2: value 3 is 'about 1'"),
        ("u,v,w\n,b,1\n", "line 2: a vertex is missing"),
        ("weight,u,v\n5,0,1\n", "'weight' is not the last column"),
        ("0 1 oops\n1 2 1\n", "line 1: value 3"),
        ("a;b;1 003,5\n", "line 1: .*thousands"),
        ("a\tb\t1\xa0003,5\n", "line 1: .*thousands"),
        ("0 0 1 1\n1 1 2 1\n", "line 1: .*--index-column"),
    ],
)
def test_errors_give_the_line(content, message):
    with pytest.raises(ss.FormatError, match=message):
        read(content, "a.simplices")
