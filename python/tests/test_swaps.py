"""Swaps along the edges of a graph."""

import networkx

import cayleyd


def swapped(state, path):
    state = list(state)
    for move in path:
        a, b = map(int, move[1:].split("_"))
        state[a], state[b] = state[b], state[a]
    return state


def test_a_list_of_edges_is_a_puzzle():
    result = cayleyd.solve({"edges": [(0, 1), (1, 2), (2, 1), (2, 3)]}, [3, 2, 1, 0])
    assert (result.length, result.optimal) == (6, True)
    assert swapped([3, 2, 1, 0], result.path) == [0, 1, 2, 3]


def test_numbered_nodes_are_the_points_in_any_order():
    graph = networkx.Graph([(3, 1), (1, 2)])
    graph.add_node(0)
    assert cayleyd.solve(graph, [0, 3, 2, 1]).path == ["s1_3"]


def test_other_nodes_come_in_the_order_of_the_graph():
    result = cayleyd.solve(networkx.grid_2d_graph(2, 3), [3, 4, 5, 0, 1, 2])
    assert sorted(result.path) == ["s0_3", "s1_4", "s2_5"]
