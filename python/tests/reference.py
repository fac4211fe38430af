"""Answers to check the daemon's against, worked out in plain Python."""

import enum
import types


def lrx(n):
    points = list(range(n))
    return {"L": points[1:] + [0], "R": [n - 1] + points[:-1], "X": [1, 0] + points[2:]}


def replay(moves, state, path):
    for move in path:
        state = [state[i] for i in moves[move]]
    return list(state)


def distances(moves, start):
    found = {tuple(start): 0}
    queue = [tuple(start)]
    for state in queue:
        for move in moves:
            after = tuple(replay(moves, state, [move]))
            if after not in found:
                found[after] = found[state] + 1
                queue.append(after)
    return found


def graph(generators, names, central_state):
    """Has the fields of CayleyPy's CayleyGraphDef."""
    return types.SimpleNamespace(
        generators_type=enum.Enum("GeneratorType", "PERMUTATION MATRIX").PERMUTATION,
        generators_permutations=generators, generators_matrices=[], generator_names=names,
        central_state=central_state, name="",
    )


class ColumnsFirst:
    """Is read as a frame of polars is: iterating over it gives its columns."""

    def __init__(self, columns):
        self.columns = list(columns)
        self._cells = list(columns.values())

    def __iter__(self):
        return iter(self._cells)

    def iter_rows(self):
        return zip(*self._cells)
