"""Batches, from each kind of table."""

import json

import numpy
import pandas
import pytest
from reference import ColumnsFirst, distances, lrx, replay

import cayleyd

MOVES = lrx(5)
HOME = [0, 1, 2, 3, 4]
DISTANCE = distances(MOVES, HOME)
STATES = [[3, 0, 4, 1, 2], [1, 0, 2, 3, 4], [4, 3, 2, 1, 0]]
LENGTHS = [DISTANCE[tuple(state)] for state in STATES]
TEXTS = [",".join(map(str, state)) for state in STATES]


@pytest.mark.parametrize("states, ids", [
    (STATES, "012"),
    (numpy.array(STATES), "012"),
    (TEXTS, "012"),
    (dict(zip("abc", STATES)), "abc"),
    ([{"id": name, "state": state} for name, state in zip("abc", STATES)], "abc"),
    (pandas.Series(STATES, index=list("xyz")), "xyz"),
    (pandas.DataFrame(STATES, index=[7, 8, 9]), "789"),
    (pandas.DataFrame({"state": list(numpy.array(STATES))}), "012"),
    ({"id": [4, 5, 6], "state": STATES}, "456"),
    ({"permutation": TEXTS}, "012"),
    (numpy.array(list(zip([4, 5, 6], TEXTS)), dtype=[("id", int), ("state", "U9")]), "456"),
    (ColumnsFirst({"id": [4, 5, 6], "permutation": TEXTS}), "456"),
    (ColumnsFirst({f"column_{i}": column for i, column in enumerate(zip(*STATES))}), "012"),
    (pandas.DataFrame({"id": [4, 5, 6], "permutation": TEXTS}), "456"),
])
def test_each_form_of_a_table(states, ids):
    batch = cayleyd.batch("lrx", states, time=30)
    assert [row.id for row in batch] == list(ids)
    assert [row.length for row in batch] == LENGTHS
    assert [replay(MOVES, state, row.path) for state, row in zip(STATES, batch)] == [HOME] * 3
    assert (batch.solved, batch.length) == (3, sum(LENGTHS))


def test_a_column_that_is_not_used_gets_a_note():
    with pytest.warns(cayleyd.Note, match='"other" is not used'):
        batch = cayleyd.batch("lrx", pandas.DataFrame({"state": STATES, "other": 1.5}), time=30)
    assert [row.length for row in batch] == LENGTHS


def test_a_goal_for_all_rows():
    batch = cayleyd.batch(MOVES, STATES, STATES[0], time=30)
    assert [replay(list(MOVES.values()), state, row.indices) for state, row in zip(STATES, batch)] == [STATES[0]] * 3


def test_a_total_time(capsys):
    states = [*STATES, *cayleyd.scramble("lrx:40", seed=1)]
    batch = cayleyd.batch("lrx", states, total_time=2, progress=True)
    assert [row.length for row in batch][:3] == LENGTHS
    assert "of 4 rows" in capsys.readouterr().err


def test_a_bad_row_has_no_path_and_the_frame_joins():
    frame = pandas.DataFrame({"state": [STATES[0], [1, 2], None, STATES[2]]}, index=[30, 10, 20, 5])
    with pytest.warns(cayleyd.Note, match="2 of 4 rows; the first is row 10"):
        batch = cayleyd.batch("lrx:5", frame, time=30)
    with pytest.raises(cayleyd.InputError, match="row 10"):
        batch[1].path
    joined = frame.join(batch.to_frame())
    assert list(joined.status) == ["solved", "invalid", "invalid", "solved"]
    assert list(joined.length.dropna()) == [LENGTHS[0], LENGTHS[2]]


def test_a_competition_from_its_files_to_a_submission(tmp_path):
    moves = {"small": {"a": [1, 2, 0]}, "large": {"b": [1, 2, 3, 4, 0]}}
    info = pandas.DataFrame({"puzzle_type": list(moves), "allowed_moves": [json.dumps(m) for m in moves.values()]})
    info.to_csv(tmp_path / "puzzle_info.csv", index=False)
    rows = pandas.DataFrame({
        "id": [0, 1], "puzzle_type": ["small", "large"], "solution_state": ["A;B;C", "A;A;B;B;C"],
        "initial_state": ["C;A;B", "B;B;C;A;A"], "num_wildcards": 0,
    })
    rows.to_csv(tmp_path / "puzzles.csv", index=False)
    for states in [rows, tmp_path / "puzzles.csv"]:
        batch = cayleyd.batch(tmp_path / "puzzle_info.csv", states, time=30)
        batch.save(tmp_path / "submission.csv", "kaggle:santa")
        assert (tmp_path / "submission.csv").read_text() == "id,moves\n0,a\n1,-b.-b\n"


def test_improve_keeps_the_paths_of_an_earlier_batch():
    states = cayleyd.scramble("pancake:30", 2, seed=1)
    first = cayleyd.batch("pancake", states, time=0.3)
    assert first.solved == 2
    # A breadth-first search cannot find these paths by itself.
    second = cayleyd.batch("pancake", states, improve=first, strategy="bfs", time=0.01, no_cache=True)
    assert [row.path for row in second] == [row.path for row in first]
    assert [row.path for row in cayleyd.watch(second.job)] == [row.path for row in first]


def test_a_table_of_an_unknown_kind_is_refused():
    class Sheet:
        columns = ["a", "b"]

        def __iter__(self):
            return iter([[1, 0], [0, 1]])

    for call in [cayleyd.batch, cayleyd.route, cayleyd.solve]:
        with pytest.raises(cayleyd.InputError, match="a Sheet is not a table that can be read by rows"):
            call("lrx", Sheet())


def test_what_is_no_table_is_refused():
    with pytest.raises(cayleyd.InputError, match="solve"):
        cayleyd.batch("lrx", HOME)
    with pytest.raises(cayleyd.InputError, match="cannot read"):
        cayleyd.batch("lrx", "missing.csv")
