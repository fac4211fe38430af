"""Single jobs, with each form of puzzle and state."""

import collections
import concurrent.futures
import datetime
import json
import types

import numpy
import pandas
import pytest
from reference import distances, graph, lrx, replay

import cayleyd

MOVES = lrx(6)
HOME = [0, 1, 2, 3, 4, 5]
DISTANCE = distances(MOVES, HOME)
STATE = [3, 0, 5, 1, 4, 2]


@pytest.mark.parametrize("state", [
    STATE, tuple(STATE), iter(STATE), numpy.array(STATE), numpy.array([STATE], dtype=float),
    list(numpy.array(STATE, dtype=numpy.int8)), pandas.Series(STATE), pandas.DataFrame([STATE]), "3 0 5 1 4 2",
])
def test_each_form_of_a_state_gets_the_distance(state):
    result = cayleyd.solve("lrx", state, time=30)
    assert replay(MOVES, STATE, result.path) == HOME
    assert result.length == result.lower_bound == DISTANCE[tuple(STATE)]
    assert result.optimal


def test_text_is_read_as_on_the_command_line():
    assert cayleyd.solve("lrx:5", "(1,2)(3)", time="30s").path == ["X"]
    turned = "UUFUUFUUFRRRRRRRRRFFDFFDFFDDDBDDBDDBLLLLLLLLLUBBUBBUBB"
    assert cayleyd.solve(cayleyd.Puzzle("cube:3", moves="R"), turned, time=30).path == ["R'"]
    with pytest.warns(cayleyd.Note, match="l") as notes:
        cayleyd.solve("lrx", "3 l 2 4 5", time=30)
    assert notes[0].filename == __file__
    with pytest.warns(cayleyd.Note, match="4"):
        cayleyd.solve("lrx", [3, 1, 2, 2, 5], time=30)


def test_each_form_of_a_puzzle(tmp_path):
    file = tmp_path / "puzzle_info.json"
    file.write_text(json.dumps({"generators": MOVES, "central_state": HOME}))
    definition = graph(list(MOVES.values()), list(MOVES), HOME)
    for puzzle in [
        "lrx:6", file, str(file), MOVES, {name: numpy.array(move) for name, move in MOVES.items()},
        {"L": "(6 5 4 3 2 1)", "R": "(1 2 3 4 5 6)", "X": "(1 2)"}, json.loads(file.read_text()),
        definition, types.SimpleNamespace(definition=definition),
    ]:
        result = cayleyd.solve(puzzle, STATE, time=datetime.timedelta(seconds=30))
        assert replay(MOVES, STATE, result.path) == HOME, puzzle
        assert result.length == DISTANCE[tuple(STATE)], puzzle


def test_a_file_is_read_again_when_it_changes(tmp_path):
    file = tmp_path / "mine.yaml"
    for name in ["a", "bb"]:
        file.write_text(f"moves:\n  {name}: [1, 0]\n")
        assert cayleyd.solve(file, [1, 0], time=30).path == [name]


@pytest.mark.parametrize("names", [
    ["1,2,3,4,5,0", "5,0,1,2,3,4", "1,0,2,3,4,5"], ["(0 1 2)", "a.b", "a_b"], ["g", "g", ""], ["R[0,1]", "(1,2)", "-1"],
])
def test_a_graph_keeps_its_names_and_its_central_state(names):
    generators = list(MOVES.values())
    central = [1, 1, 0, 0, 2, 0]
    puzzle = graph(generators, names, central)
    start = [0, 1, 2, 0, 1, 0]
    result = cayleyd.solve(puzzle, start, time=30)
    assert replay(generators, start, result.indices) == central
    assert result.path == [names[i] for i in result.indices]
    assert result.length == distances(MOVES, central)[tuple(start)]
    assert cayleyd.verify(puzzle, start, result)
    assert cayleyd.apply(puzzle, [0, 2, 1, 2], HOME) == replay(generators, HOME, [0, 2, 1, 2])


def test_goals_and_wildcards():
    goals = numpy.array([[5, 4, 3, 2, 1, 0], replay(MOVES, STATE, "LX")])
    assert cayleyd.solve("lrx", STATE, goals=goals, time=30).path == ["L", "X"]
    assert cayleyd.solve("lrx", STATE, goals[1], time=30).path == ["L", "X"]
    assert cayleyd.solve("lrx", [1, 0, 2, 3], wildcards=2, time=30).path == []


def test_a_route_passes_each_waypoint():
    waypoints = [HOME, STATE, [5, 4, 3, 2, 1, 0]]
    route = cayleyd.route(MOVES, pandas.DataFrame(waypoints), any_order=True, round_trip=True, time=30)
    state = HOME
    for leg, stop in zip(route.legs, route.order[1:] + [0]):
        state = replay(MOVES, state, leg.path)
        assert state == waypoints[stop]
    assert len(route.legs) == 3
    assert route.path == [move for leg in route.legs for move in leg.path]


def test_a_route_in_named_stages():
    stages = {"start": STATE, "half": [0, 1, 2, "*", "*", "*"], "nearly": "0 1 2 3 4 *", "done": HOME}
    route = cayleyd.route("lrx", stages, total_time=30)
    assert route.names == list(stages)
    assert route.states[1] == replay(MOVES, STATE, route.legs[0].path)
    assert route.states[1][:3] == [0, 1, 2]
    assert replay(MOVES, STATE, route.path) == HOME
    assert cayleyd.verify_route("lrx", stages, route)
    assert not cayleyd.verify_route("lrx", stages, route.path[:-1])
    nearest = min(steps for state, steps in distances(MOVES, STATE).items() if state[:3] == (0, 1, 2))
    assert cayleyd.solve("lrx", STATE, "0 1 2 * * *", time=30).length == nearest


@pytest.mark.parametrize("word", ["L L R X X (L X)2", list("LLRXXLXLX")])
def test_shorten(word):
    end = replay(MOVES, HOME, "LLRXXLXLX")
    result = cayleyd.shorten("lrx:6", word, time=30)
    assert replay(MOVES, HOME, result.path) == end
    assert result.length == DISTANCE[tuple(end)]


def test_shorten_takes_a_result():
    result = cayleyd.solve("lrx", STATE, time=30)
    assert cayleyd.shorten("lrx:6", result, time=30).length == DISTANCE[tuple(STATE)]


@pytest.mark.parametrize("sort_by", ["longest,most_unique", ["longest", "most_unique"]])
def test_criteria_are_text_or_a_list(sort_by):
    result = cayleyd.solve("lrx", STATE, strategy="ici", sort_by=sort_by, time=30)
    assert replay(MOVES, STATE, result.path) == HOME


def test_verify():
    assert cayleyd.verify("lrx", [2, 1, 3], "X") == cayleyd.Verdict(True, 1, 1, [])
    assert cayleyd.verify("burnt-pancake", [-1, 2], ["R1"])
    assert cayleyd.verify("lrx", [2, 1, 3], [], goal=[2, 1, 3])
    verdict = cayleyd.verify("lrx", [2, 1, 3], ["L"])
    assert not verdict and verdict.faults


def test_growth():
    growth = cayleyd.growth("lrx", HOME)
    assert growth.counts == list(collections.Counter(DISTANCE.values()).values())
    assert growth.complete and growth.diameter == max(DISTANCE.values())
    assert {DISTANCE[tuple(state)] for state in growth.farthest} == {growth.diameter}
    partial = cayleyd.growth(MOVES, max_depth=3)
    assert (partial.counts, partial.complete, partial.diameter) == (growth.counts[:4], False, None)


def test_prepare():
    [store] = cayleyd.prepare("pancake:5").stores
    assert store["states"] == 120
    assert cayleyd.solve("pancake", [2, 4, 1, 5, 3], time=30).reused["states"] == 120


def test_scramble():
    states = cayleyd.scramble(MOVES, 20, length=2, seed=1)
    assert states == cayleyd.scramble(MOVES, 20, length=2, seed=1)
    assert len(states) == 20
    assert max(DISTANCE[tuple(label - 1 for label in state)] for state in states) == 2


def test_threads_share_the_client():
    states = list(DISTANCE)[::60]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        lengths = list(pool.map(lambda state: cayleyd.solve("lrx", state, time=30).length, states))
    assert lengths == [DISTANCE[state] for state in states]


@pytest.mark.parametrize("call, error, message", [
    (lambda: cayleyd.solve("topspin:7,4", [2, 1, 3, 4, 5, 6, 7], time=30), cayleyd.Unreachable, "2520"),
    (lambda: cayleyd.solve("topspin", range(40, 0, -1), strategy="bfs", time=0.01), cayleyd.GaveUp, "10ms"),
    (lambda: cayleyd.solve("lrx:5", [1, 2, 3]), cayleyd.InputError, "3 labels"),
    (lambda: cayleyd.solve("lrx:5", "1 2 3"), cayleyd.InputError, "3 labels"),
    (lambda: cayleyd.solve("lrxx", STATE), cayleyd.InputError, "lrxx"),
    (lambda: cayleyd.solve("missing.json", STATE), cayleyd.InputError, "cannot read missing.json"),
    (lambda: cayleyd.solve({"a": [0, 0, 1]}, [1, 2, 3]), cayleyd.InputError, "^the puzzle: .*a"),
    (lambda: cayleyd.solve(graph([], ["g0"], [1, 0, 0, 1]), STATE), cayleyd.InputError, "matrices"),
    (lambda: cayleyd.solve(STATE, "lrx"), cayleyd.InputError, "a puzzle is"),
    (lambda: cayleyd.solve("lrx", [1, float("nan"), 3]), cayleyd.InputError, "position 2"),
    (lambda: cayleyd.solve("lrx", [STATE, STATE]), cayleyd.InputError, "batch"),
    (lambda: cayleyd.solve("lrx", {3, 1, 2}), cayleyd.InputError, "no order"),
    (lambda: cayleyd.solve("lrx", STATE, time=0), cayleyd.InputError, "above 0"),
    (lambda: cayleyd.solve("lrx", STATE, stratgy="bfs"), cayleyd.InputError, "stratgy"),
    (lambda: cayleyd.solve("lrx", STATE, time=30).indices, cayleyd.InputError, "indices"),
    (lambda: cayleyd.shorten("lrx:5", "L", stratgy="bfs"), cayleyd.InputError, "stratgy"),
    (lambda: cayleyd.verify(MOVES, STATE, [0, 3]), cayleyd.InputError, "move 2"),
    (lambda: cayleyd.apply("lrx", "X", ["a", "b c", "d"]), cayleyd.InputError, "position 2"),
    (lambda: cayleyd.watch(""), cayleyd.InputError, "empty"),
    (lambda: cayleyd.watch("no such"), cayleyd.NotFound, "no such"),
])
def test_errors_are_typed(call, error, message):
    with pytest.raises(error, match=message):
        call()
