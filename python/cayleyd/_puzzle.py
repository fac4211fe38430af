"""Puzzles: built-in names, definition files, dicts of moves, and the graphs of CayleyPy and networkx."""

from __future__ import annotations

import contextlib
import copy
import functools
import json
import os
import re
import tempfile
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping, Protocol, Sequence, Union

from . import _program, _values
from ._errors import InputError
from ._names import MoveNames


class GraphDefinition(Protocol):
    """The fields that are read of CayleyPy's CayleyGraphDef."""

    @property
    def generators_permutations(self) -> Sequence[Sequence[int]]: ...

    @property
    def generator_names(self) -> Sequence[str]: ...

    @property
    def central_state(self) -> Sequence[int]: ...


class Graph(Protocol):
    """CayleyPy's CayleyGraph."""

    @property
    def definition(self) -> GraphDefinition: ...


class Network(Protocol):
    """A graph of networkx, along whose edges tokens are swapped."""

    @property
    def nodes(self) -> Iterable[Any]: ...

    @property
    def edges(self) -> Iterable[Sequence[Any]]: ...


PuzzleLike = Union["Puzzle", str, "os.PathLike[str]", Mapping[str, Any], GraphDefinition, Graph, Network]
WordLike = Union[str, Iterable[Any]]


class Puzzle:
    """A puzzle, perhaps with only some of its moves: Puzzle("cube:3", moves="R,U").

    Every function takes the source itself too, so this class is only needed for `moves`.
    """

    def __init__(self, source: PuzzleLike, moves: str | Iterable[str] | None = None) -> None:
        self._argument = ""  # a name or a file, as -p takes it
        self._document = ""  # or else the text of a definition file
        self._names = MoveNames()
        if isinstance(source, Puzzle):
            raise InputError("this is a Puzzle already; give its source, with all the moves to keep")
        if isinstance(source, (str, os.PathLike)):
            self._argument = os.path.expanduser(source)
        else:
            self._document = json.dumps(self._define(getattr(source, "definition", source)))
        self._only: list[str] = []
        if moves is not None:
            self._only = [self._names.text_for_daemon(moves if isinstance(moves, str) else ",".join(moves))]

    def __repr__(self) -> str:
        source = self._argument or json.loads(self._document)["name"]
        return f"Puzzle({source!r}" + "".join(f", moves={moves!r}" for moves in self._only) + ")"

    def _define(self, source: Any) -> dict[str, Any]:
        if isinstance(source, Mapping):
            if "moves" in source or "generators" in source or _lists_edges(source):
                return {"name": "puzzle", **_values.plain(source)}
            return {"name": "puzzle", "moves": self._name_moves(source.keys(), source.values())}
        if isinstance(getattr(source, "nodes", None), Iterable) and hasattr(source, "edges"):
            return _swaps_along(source)
        if not hasattr(source, "generators_permutations"):
            raise InputError(f"a puzzle is a name, a file, a dict of moves or a CayleyGraphDef, not {source!r:.60}")
        if len(source.generators_permutations) == 0:
            raise InputError("the graph's generators are matrices, and cayleyd takes only permutations")
        return {
            "name": getattr(source, "name", "") or "graph",
            "moves": self._name_moves(source.generator_names, source.generators_permutations),
            "goal": _values.plain(source.central_state),
        }

    def _name_moves(self, names: Iterable[Any], permutations: Iterable[Any]) -> dict[str, Any]:
        self._names = MoveNames(names)
        return {name: _values.plain(permutation) for name, permutation in zip(self._names.own, permutations)}

    def _for_files(self) -> Puzzle:
        """Returns the puzzle with every spelling of its moves that a file of paths may have."""
        aliases = self._names.aliases()
        if not aliases:
            return self
        puzzle = copy.copy(self)
        puzzle._document = json.dumps({**json.loads(self._document), "aliases": aliases})
        return puzzle

    @contextlib.contextmanager
    def _flags(self) -> Iterator[list[str]]:
        """Yields the flags that give this puzzle to cayleyctl."""
        with _flags(self._argument, self._document, tuple(self._only)) as flags:
            yield flags

    def _request(self) -> Any:
        """Returns the puzzle as the API takes it."""
        files = (self._argument, self._argument.rpartition("#")[0])
        versions = tuple(file_version(file) for file in files)
        return _resolve(self._argument, self._document, tuple(self._only), versions)

    def _word(self, word: WordLike) -> str:
        """Returns a word as text. A list may hold the user's names for the moves, or their indices."""
        if isinstance(word, str):
            return self._names.text_for_daemon(word)
        moves = _values.plain(word)
        if not isinstance(moves, list):
            raise InputError(f"a word is a string or a list of moves, not {word!r:.60}")
        by_index = list(self._names.own)
        for position, move in enumerate(moves, 1):
            if not isinstance(move, str) and (not isinstance(move, int) or not 0 <= move < len(by_index)):
                raise InputError(f"move {position} of the word is {move!r:.40}, which is not one of the puzzle's")
        return " ".join(self._names.for_daemon(move) if isinstance(move, str) else by_index[move] for move in moves)


def _lists_edges(source: Mapping[str, Any]) -> bool:
    """Tells a definition with edges from a dict of moves, one of which is called edges."""
    edges = _values.plain(source.get("edges"))
    return isinstance(edges, list) and all(isinstance(edge, list) and len(edge) == 2 for edge in edges)


def _swaps_along(network: Network) -> dict[str, Any]:
    """Point i is node i where the nodes are 0 to n-1, and otherwise the i-th in the graph's own order."""
    nodes = list(network.nodes)
    if set(nodes) == set(range(len(nodes))):
        nodes.sort()
    point = {node: index for index, node in enumerate(nodes)}
    pairs = (sorted((point[edge[0]], point[edge[1]])) for edge in network.edges)
    moves = {f"s{a}_{b}": f"({a + 1} {b + 1})" for a, b in pairs if a != b}
    return {"name": "graph", "degree": len(nodes), "moves": moves}


def as_puzzle(puzzle: PuzzleLike) -> Puzzle:
    return puzzle if isinstance(puzzle, Puzzle) else Puzzle(puzzle)


def file_version(file: str) -> tuple[int, ...]:
    """Returns something that changes when a file does."""
    try:
        info = os.stat(file)
    except OSError:
        return ()
    return info.st_dev, info.st_ino, info.st_mtime_ns, info.st_size


@functools.lru_cache(maxsize=32)
def _resolve(argument: str, document: str, only: tuple[str, ...], versions: object) -> Any:
    """Has cayleyctl read a puzzle, once for as long as the versions of its files stay the same."""
    with _flags(argument, document, only) as flags:
        return json.loads(_program.run("puzzle", "resolve", *flags))


@contextlib.contextmanager
def _flags(argument: str, document: str, only: tuple[str, ...]) -> Iterator[list[str]]:
    restriction = [f"--moves={moves}" for moves in only]
    if not document:
        yield [f"--puzzle={argument}", *restriction]
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "puzzle.json"
        file.write_text(document, "utf-8")
        try:
            yield [f"--puzzle={file}", *restriction]
        except InputError as error:  # the user has never seen that file, nor its one line
            raise InputError(re.sub(re.escape(str(file)) + "(: line 1)?", "the puzzle", str(error))) from None
