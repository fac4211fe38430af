"""CayleyPy's graphs, whose names for the moves are not always usable, and not those of the competitions."""

import csv
import itertools
import json

import pytest
from reference import graph, replay

import cayleyd

HOME = list(range(5))


def reversal(first, last):
    return HOME[:first] + HOME[first:last + 1][::-1] + HOME[last + 1:]


def exchange(first, cut, last):
    return HOME[:first] + HOME[cut + 1:last + 1] + HOME[first:cut + 1] + HOME[last + 1:]


# Each move has the graph's name, the competition's, and its permutation.
PANCAKES = [(f"R{k - 1}", f"R{k}", reversal(0, k - 1)) for k in range(2, 6)]
REVERSALS = [(f"R[{i}..{j}]", f"R[{i},{j}]", reversal(i, j)) for i, j in itertools.combinations(HOME, 2)]
TRANSPOSONS = [(f"T[{i}..{j - 1},{k - 1}]", f"T[{i},{j - 1},{k - 1}]", exchange(i, j - 1, k - 1))
               for i, j, k in itertools.combinations(range(6), 3)]
PAIRS = [("(0,1)", "S", [1, 0, 2, 3, 4]), ("EvenDisjTrans", "I", [1, 0, 3, 2, 4]),
         ("OddDisjTrans", "K", [0, 2, 1, 4, 3])]


def graph_of(moves):
    return graph([move[2] for move in moves], [move[0] for move in moves], HOME)


@pytest.mark.parametrize("competition, moves", [
    ("pancake", PANCAKES), ("reversals", REVERSALS), ("transposons", TRANSPOSONS), ("rapaport", PAIRS),
])
def test_a_submission_has_the_names_of_the_competition(competition, moves, tmp_path):
    states = [[3, 0, 4, 1, 2], [4, 3, 0, 2, 1], HOME]
    file = tmp_path / "submission.csv"
    batch = cayleyd.batch(graph_of(moves), states, time=30)
    batch.save(file, "kaggle:" + competition)
    *paths, solved = [row[-1] for row in csv.reader(file.read_text().splitlines()[1:])]
    scorer = {name: permutation for _, name, permutation in moves}
    assert [replay(scorer, state, path.split(".")) for state, path in zip(states, paths)] == [HOME, HOME]
    assert solved == " "
    again = cayleyd.batch(graph_of(moves), states, improve=file, time=30)  # a rejected path would be a note
    assert again.length == batch.length


@pytest.mark.parametrize("names", [
    ["R[0..1]", "R[1..4]"], ["(0 1)", "(1 4)(2 3)"], ["1,0,2,3,4", "0,4,3,2,1"], ["a b", "a b c"], ["a", "x." * 40],
])
def test_a_word_may_be_the_text_of_a_graph(names):
    generators = [reversal(0, 1), reversal(1, 4)]
    puzzle = graph(generators, names, HOME)
    for between in [".", " "]:
        text = between.join(names[i] for i in [0, 1, 0])
        assert cayleyd.apply(puzzle, text) == replay(generators, HOME, [0, 1, 0])
    assert cayleyd.solve(cayleyd.Puzzle(puzzle, moves=names[1:]), generators[1], time=30).path == names[1:]


def test_names_that_spell_out_their_moves_do_not_swell_a_result():
    home = list(range(120))
    generators = [home[1:] + home[:1], home[-1:] + home[:-1]]
    names = [",".join(map(str, move)) for move in generators]
    result = cayleyd.solve(graph(generators, names, home), home[50:] + home[:50], time=30)
    assert result.path == [names[1]] * 50
    assert len(json.dumps(result.data["path"])) + len(repr(result)) < 2 * len(names[0])


def test_a_file_may_have_a_whole_name_as_one_word(tmp_path):
    file = tmp_path / "paths.csv"
    file.write_text("id,path\n0,R[0__1]\n")
    [row] = cayleyd.batch(graph_of(REVERSALS), [reversal(0, 1)], improve=file, time=30)
    assert row.path == ["R[0..1]"]
