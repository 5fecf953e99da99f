import tracemalloc

import numpy as np
import pytest

import olmed


@pytest.fixture
def read(tmp_path):
    def read_lines(lines, **options):
        (tmp_path / "m.vlp").write_text(lines.replace("|", "\n"))
        return olmed.read(tmp_path / "m.vlp", **options)

    return read_lines


def test_every_kind_of_row_and_column(read):
    entries = "|".join(f"a {i} 1 {i}" for i in range(1, 7))
    limits = "i 1 s 1|i 2 l 2|i 3 u 3|i 4 d 4 5|i 5 f|j 1 f|j 2 l 1|j 3 u 2|j 4 d 3 4|j 5 s 5"
    problem = read(f"A title|p vlp min 6 6 6 1 1|{entries}||o 1 2 7|{limits}|e|a note")
    assert problem.constraint_names == ("c2", "c3", "c4_lower", "c4_upper", "c1")
    assert (problem.A_ub[:, 0].tolist(), problem.b_ub.tolist()) == ([-2, 3, -4, 4], [-2, 3, -4, 5])
    assert (problem.A_eq[:, 0].tolist(), problem.b_eq.tolist()) == ([1], [1])
    assert problem.bounds.tolist() == [[-np.inf, np.inf], [1, np.inf], [-np.inf, 2], [3, 4], [5, 5], [0, 0]]


def test_case_is_ignored_and_a_repeat_overwrites(read):
    assert read("P VLP MAX 0 1 0 1 2|O 1 1 3|O 1 1 4E0|J 1 L 0|E") == olmed.Problem([4])


def test_sense_leaves_the_coefficients(read):
    text = "p vlp max 0 1 0 2 2|o 1 1 3|o 2 1 4|j 1 l 0|e"
    assert read(text, sense=["min", "max"]) == olmed.Problem([[3], [4]], sense=["min", "max"])
    with pytest.raises(ValueError, match=r"^sense must be"):
        read(text, sense=["min"])


def test_a_miscount_is_a_warning_at_the_caller(read):
    with pytest.warns(olmed.FormatWarning, match="m.vlp, line 1: the header declares 9 'o'") as caught:
        assert read("p vlp max 0 1 0 1 9|o 1 1 3|j 1 l 0|e") == olmed.Problem([3])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a 1 1", "expected 'a ROW COLUMN VALUE'"),
        ("a 2 1 1", "expected the row's number, from 1 to the header's 1"),
        ("o 1 0 1", "expected the column's number"),
        ("a 1 1 1,5", "expected a number with a decimal point"),
        ("a 1 1 nan", "expected a finite number"),
        ("a 1 1 1e999", "expected a finite number"),
        ("a 1 1 1_0", "expected a finite number"),
        ("i 1 d 1", "expected 'i ROW' and then"),
        ("i 1 l inf", "no value of row 1"),
        ("j 2 d 2 1", "no value of column 2"),
        ("j 1 u 5", "column 1 already has limits"),
        ("k 1 1 1", "ordering cones"),
        ("z", "expected a line that starts with"),
        ("c olmed-name row 1 bare", "expected a name in double quotes"),
    ],
)
def test_malformed_lines(read, line, message):
    with pytest.raises(olmed.FormatError, match=f"m.vlp, line 3: {message}"):
        read(f"p vlp min 1 2 0 1 0|j 1 l 0|{line}|e")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c only a comment", "expected a line 'p vlp"),
        ("a 1 1 1|p vlp min 1 1 1 1 0|e", "line 1: expected 'p vlp"),
        ("p vlp min 1 -1 0 1 0|e", "whole numbers"),
        ("p vlp min 1 0 0 1 0|e", "at least one column"),
        ("p vlp min 1 1 0 2 0 dualcone 2 4|e", "ordering cones"),
        ("p vlp min 1 1 0 1 0|j 1 f", "cut short"),
        ("p vlp min 1 1 0 1 0|e|j 1 f", "line 3: expected no more"),
    ],
)
def test_malformed_files(read, text, message):
    with pytest.raises(olmed.FormatError, match=message):
        read(text)


def test_a_header_alone_costs_no_memory(read):
    tracemalloc.start()
    try:
        for sizes in ("1 999999999999 0 1", "999999999 1 0 1", "1 1 0 9999", "1 5000000 0 20"):
            with pytest.raises(olmed.LimitError, match=r"m\.vlp"):
                read(f"p vlp min {sizes} 0|e")
        assert read("p vlp min 5000000 1 0 1 0|e").n_constraints == 0
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
