"""Holds the enumeration to the paper's section 2."""

import numpy as np
import pytest
from exact_frontier import assert_same_rows
from numpy.testing import assert_allclose

import olmed
from olmed.examples import zeleny_preference
from paper_tables import CASES, OUTCOMES, VERTICES

#: Fig. 2.1's dividing lines a w1 + b w2 = c.
LINES = [(3, 2, 2), (3, 6, 4), (-3, 6, 2), (0, 2, 1)]


def number_of(x):
    (index,) = np.flatnonzero(np.isclose(VERTICES, x, rtol=0, atol=1e-12).all(axis=1))
    return index


def scaled(rows):
    return np.divide(rows, np.abs(rows).max(axis=1, keepdims=True))


@pytest.fixture
def vertices(zeleny):
    return sorted(olmed.efficient_vertices(zeleny), key=lambda vertex: number_of(vertex.x))


def test_the_six_vertices(vertices):
    assert_allclose([vertex.x for vertex in vertices], VERTICES, atol=1e-12)
    assert_allclose([vertex.values for vertex in vertices], OUTCOMES, atol=1e-12)


def test_fig_2_1_has_four_dividing_lines_through_one_point(vertices):
    sides = np.vstack([vertex.region.inequalities for vertex in vertices[:5]])
    lines = scaled([(a - c, b - c, -c) for a, b, c in LINES])
    assert_same_rows(np.unique(scaled(sides).round(10), axis=0), [*lines, *-lines])
    assert all([1 / 3, 1 / 2, 1 / 6] in vertex.region for vertex in vertices)


def test_equation_2_15(vertices):
    region = vertices[0].region
    assert_same_rows(scaled(region.inequalities), scaled([(-1, 1, -1), (-1, 2, -4)]))
    assert_same_rows(region.corners[:, :2], [(0, 0), (1, 0), (2 / 3, 1 / 3), (1 / 3, 1 / 2), (0, 1 / 2)])


def test_x3_and_x4_share_a_region_and_that_of_x5_has_no_interior(vertices):
    assert_same_rows(vertices[3].region.corners, vertices[4].region.corners)
    assert [vertex.region.dimension for vertex in vertices] == [2, 2, 2, 2, 2, 1]
    assert_same_rows(vertices[5].region.corners[:, :2], [(2 / 3, 1 / 3), (1 / 3, 1 / 2)])


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.mu}-{case.nu}")
def test_table_2_1_and_the_solutions_beyond_it(zeleny, case):
    preference = zeleny_preference(case.mu, case.nu)
    cell = tuple(sorted(map(number_of, olmed.all_solutions(zeleny, preference, vertices_only=True).x)))
    assert cell == case.table_2_1_exact
    assert (cell != case.table_2_1_printed) == ((case.mu, case.nu) in [(0.2, 0.2), (0.5, 0.3)])  # the misprints
    solutions = olmed.all_solutions(zeleny, preference)
    assert len(solutions) == case.solution_outcomes
    assert all(solution.certified for solution in solutions)


def test_there_are_126_solution_outcomes(zeleny, paper_preferences):
    assert sum(len(olmed.all_solutions(zeleny, preference)) for preference in paper_preferences) == 126


def test_x5_is_no_solution_where_the_paper_says_so(zeleny):
    solutions = olmed.all_solutions(zeleny, zeleny_preference(1 / 3, 1 / 2), vertices_only=True)
    assert 5 not in map(number_of, solutions.x)
