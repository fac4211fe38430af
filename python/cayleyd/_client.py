"""The functions of the package, as the methods of a client."""

from __future__ import annotations

import contextlib
import json
import os
import tempfile
from pathlib import Path
from typing import Any, Iterable, TypeVar, Union

from . import _program, _tables, _values
from ._connection import Daemon, Json
from ._errors import InputError, note
from ._follow import Follower
from ._puzzle import Puzzle, PuzzleLike, WordLike, as_puzzle
from ._results import Batch, Growth, Origin, Outcome, Prepared, Result, Route, Verdict
from ._values import State, StateLike, Time

File = Union[str, "os.PathLike[str]"]
Table = Union[File, Iterable[Any]]
Earlier = Union[File, Batch]

_Kind = TypeVar("_Kind", bound=Outcome)

_OUTCOME_BY_KIND = {"solve": Result, "shorten": Result, "route": Route, "growth": Growth, "prepare": Prepared}


class Client:
    """Talks to one daemon. The arguments are cayleyctl's flags of those names; the package's functions use none.

    Each method that starts a job takes `progress`, which forces the bar on or off, and the search flags of
    cayleyctl as further options, such as strategy="optimal", effort=2 or no_cache=True. Threads may share a client.
    """

    def __init__(self, *, socket: File | None = None, state_dir: File | None = None,
                 config: File | None = None) -> None:
        files = {"socket": socket, "state_dir": state_dir, "config": config}
        self._daemon = Daemon(_program.flags({name: os.path.abspath(file) for name, file in files.items() if file}))

    def solve(self, puzzle: PuzzleLike, state: StateLike, goal: StateLike | None = None, *,
              goals: Iterable[StateLike] = (), wildcards: int = 0, time: Time = None,
              progress: bool | None = None, **options: Any) -> Result:
        """Finds a path from a state to the goal, or to any of several. Raises Unreachable or GaveUp if it has none.

        The default goal is the puzzle's own, or else the labels in sorted order. `time` is in seconds.
        """
        puzzle = as_puzzle(puzzle)
        start = _read_state(puzzle, state, "state")
        ends = [_read_state(puzzle, each, "goal") for each in _all_goals(goal, goals)]
        if not ends and not isinstance(state, str) and _values.nearly_counts(start):
            with contextlib.suppress(InputError):  # the daemon will say what is wrong
                _read_state(puzzle, " ".join(start), "state")  # for its note, if it takes this for a slip
        request = {"start": start, "goals": ends or None, "wildcards": wildcards, "time": time}
        return self._submit(Result, "solve", puzzle, progress, **request, **options)

    def route(self, puzzle: PuzzleLike, waypoints: Table, *, any_order: bool = False, round_trip: bool = False,
              time: Time = None, total_time: Time = None, progress: bool | None = None, **options: Any) -> Route:
        """Finds a path through waypoints, from the first. `time` is for each leg, and `total_time` for all.

        The waypoints are a list, a dict by name, or any other table that batch takes. The label "*" leaves a place
        open, and the next leg starts from the state reached.
        """
        puzzle = as_puzzle(puzzle)
        source, rows = _table(waypoints)
        arguments = _route_flags(source, any_order, round_trip)
        follower = self._detach("route", puzzle, arguments, rows, progress, time=time, total_time=total_time, **options)
        return self._outcome(Route, follower, puzzle)

    def batch(self, puzzle: PuzzleLike, states: Table, goal: StateLike | None = None, *,
              improve: Earlier | Iterable[Earlier] = (), resume: str | None = None, time: Time = None,
              total_time: Time = None, progress: bool | None = None, **options: Any) -> Batch:
        """Solves each row of a file, a frame, an array, a list, or a dict by id.

        `time` is for each row, and `total_time` for all. `improve` gives earlier batches or submissions, and no
        row's path gets longer than it is in them. `resume` is the job of an interrupted batch of the same rows.
        A bad row has the status "invalid", and the others are solved.
        """
        puzzle = as_puzzle(puzzle)
        source, rows = _table(states, goal)
        options.update(resume=resume, time=time, total_time=total_time)
        with tempfile.TemporaryDirectory() as folder:
            earlier = _improve_flags(improve, Path(folder))
            reader = puzzle._for_files() if earlier else puzzle
            follower = self._detach("batch", reader, [source, *earlier], rows, progress, **options)
        index = getattr(states, "index") if _tables.is_frame(states) or _tables.is_series(states) else None
        batch = Batch(follower.result or {}, self._origin(follower, puzzle), follower.rows, index)
        lacking = [row for row in batch if not row.has_path]
        if lacking:
            first = lacking[0]
            note(f"no path for {len(lacking)} of {len(batch)} rows; the first is row {first.id}: {first.reason}")
        return batch

    def shorten(self, puzzle: PuzzleLike, word: WordLike | Result, *, time: Time = None, progress: bool | None = None,
                **options: Any) -> Result:
        """Finds a word with the same effect on every state, and no more moves."""
        puzzle = as_puzzle(puzzle)
        follower = self._detach("shorten", puzzle, ["-"], _word(puzzle, word), progress, time=time, **options)
        return self._outcome(Result, follower, puzzle)

    def growth(self, puzzle: PuzzleLike, state: StateLike | None = None, *, max_depth: int | None = None,
               time: Time = None, progress: bool | None = None, **options: Any) -> Growth:
        """Counts the states at each distance from one, by default from the goal."""
        puzzle = as_puzzle(puzzle)
        request = {
            "from": None if state is None else _read_state(puzzle, state, "state"),
            "max_depth": max_depth,
            "time": time,
        }
        return self._submit(Growth, "growth", puzzle, progress, **request, **options)

    def prepare(self, puzzle: PuzzleLike, goal: StateLike | None = None, *, goals: Iterable[StateLike] = (),
                time: Time = None, progress: bool | None = None, **options: Any) -> Prepared:
        """Builds a puzzle's tables now, so that later searches find shorter paths and more proofs.

        With a `time` it goes on improving them and the puzzle's library for that long, from where it last stopped.
        """
        puzzle = as_puzzle(puzzle)
        follower = self._detach("prepare", puzzle, _goal_flags(goal, goals), "", progress, time=time, **options)
        return self._outcome(Prepared, follower, puzzle)

    def verify(self, puzzle: PuzzleLike, state: StateLike, path: WordLike | Result, goal: StateLike | None = None, *,
               goals: Iterable[StateLike] = (), wildcards: int = 0, **rules: Any) -> Verdict:
        """Replays a path from a state, and says whether it reaches the goal. It needs no daemon."""
        puzzle = as_puzzle(puzzle)
        flags = _goal_flags(goal, goals) + _program.flags({"wildcards": wildcards, **rules})
        [answer] = _ask("verify", puzzle, [*flags, "--", _values.text(state, "state"), "-"], _word(puzzle, path))
        return _verdict(answer)

    def verify_route(self, puzzle: PuzzleLike, waypoints: Table, path: WordLike | Result, *, any_order: bool = False,
                     round_trip: bool = False, **rules: Any) -> Verdict:
        """Replays a path from the first waypoint, and says whether it visits the others. It needs no daemon."""
        puzzle = as_puzzle(puzzle)
        source, rows = _table(waypoints)
        with tempfile.TemporaryDirectory() as folder:
            if source == "-":  # which the word needs
                source = os.path.join(folder, "waypoints")
                Path(source).write_text(rows, "utf-8")
            flags = _route_flags(source, any_order, round_trip) + _program.flags(rules)
            [answer] = _ask("verify", puzzle, ["--route", *flags, "-"], _word(puzzle, path))
        return _verdict(answer)

    def apply(self, puzzle: PuzzleLike, word: WordLike | Result, state: StateLike | None = None) -> State:
        """Returns the state that a word leads to from a state, by default from the goal. It needs no daemon."""
        puzzle = as_puzzle(puzzle)
        flags = [] if state is None else ["--from=" + _values.text(state, "state")]
        [answer] = _ask("apply", puzzle, [*flags, "-"], _word(puzzle, word))
        return _values.state_of(answer["state"])

    def scramble(self, puzzle: PuzzleLike, count: int = 1, *, length: int | None = None,
                 seed: int | None = None) -> list[State]:
        """Returns states drawn uniformly from the solvable ones, or by walks of a length. It needs no daemon."""
        flags = _program.flags({"count": count, "moves": length, "seed": seed})
        return [_values.state_of(answer["state"]) for answer in _ask("scramble", as_puzzle(puzzle), flags)]

    def watch(self, job: str, *, progress: bool | None = None) -> Outcome:
        """Returns the outcome of any job by its id, once it has ended. An interrupt leaves the job running.

        Of a cancelled job it returns the best that was found.
        """
        if not job:
            raise InputError("the job's id is empty")
        follower = Follower(self._daemon, progress, attached=False)
        follower.join(job)
        origin = self._origin(follower, None)
        if follower.job["kind"] == "batch":
            return Batch(follower.result or {}, origin, follower.rows)
        return _OUTCOME_BY_KIND.get(follower.job["kind"], Outcome)(follower.result or {}, origin)

    def status(self) -> Json:
        """Describes the daemon. It starts none, and raises DaemonError if none runs."""
        return self._daemon.call("GET", "status", start=False)

    def stop(self) -> None:
        """Stops the daemon, which keeps what it has learnt. The next job starts it again."""
        _program.run("stop", *self._daemon.flags, quiet=True)

    def _submit(self, outcome: type[_Kind], kind: str, puzzle: Puzzle, progress: bool | None, **fields: Any) -> _Kind:
        """Runs a job over the socket alone, which is the quick way."""
        follower = Follower(self._daemon, progress)
        follower.submit(kind, {**_values.options(fields), "puzzle": puzzle._request()})
        return self._outcome(outcome, follower, puzzle)

    def _detach(self, command: str, puzzle: Puzzle, arguments: list[str], stdin: str, progress: bool | None,
                **options: Any) -> Follower:
        """Has cayleyctl read a job's input and hand it in, and then follows the job over the socket."""
        with puzzle._flags() as flags:
            flags += _program.flags(_values.options(options))
            answer = self._daemon.run(command, "--detach", "--json", *flags, *arguments, stdin=stdin)
        follower = Follower(self._daemon, progress)
        follower.join(json.loads(answer)["job"])
        return follower

    def _origin(self, follower: Follower, puzzle: Puzzle | None) -> Origin:
        return Origin(self._daemon, follower.job["job"], puzzle)

    def _outcome(self, kind: type[_Kind], follower: Follower, puzzle: Puzzle) -> _Kind:
        outcome = kind(follower.result or {}, self._origin(follower, puzzle))
        if "unsaved" in outcome.data:
            note("this result was not saved: " + outcome.data["unsaved"])
        if isinstance(outcome, Result):
            outcome._found()
        return outcome


def _ask(command: str, puzzle: Puzzle, arguments: list[str], stdin: str = "") -> list[Json]:
    """Returns the lines that a command without a daemon prints."""
    with puzzle._flags() as flags:
        output = _program.run(command, "--json", *flags, *arguments, stdin=stdin)
    return [json.loads(line) for line in output.splitlines()]


def _verdict(answer: Json) -> Verdict:
    return Verdict(answer["valid"], answer["length"], answer["cost"], answer.get("faults", []))


def _table(states: Table, goal: StateLike | None = None) -> tuple[str, str]:
    """Returns the name of a file of states, or else "-" and the standard input that holds them."""
    if not isinstance(states, (str, os.PathLike)):
        return "-", _values.table(states, goal)
    if goal is not None:
        raise InputError("the goals of a file go in its column `goal`")
    return os.path.abspath(os.path.expanduser(states)), ""


def _route_flags(source: str, any_order: bool, round_trip: bool) -> list[str]:
    return _program.flags({"file": source, "any_order": any_order, "return": round_trip})


def _read_state(puzzle: Puzzle, state: StateLike, role: str) -> str | list[str]:
    """Returns a state as the API takes it. Text may be cycles or a cube's facelets, so cayleyctl reads that."""
    if not isinstance(state, str):
        return _values.labels(state, role)
    if "*" in state:  # a goal with open places is a plain list of labels, which the daemon reads
        return state
    if not state.strip():
        raise InputError(f"the {role} is empty")
    try:
        [answer] = _ask("apply", puzzle, ["--from=" + state, "-"])
    except InputError as error:
        raise InputError(str(error).replace("--from", f"the {role}", 1)) from None
    return list(answer["state"])


def _word(puzzle: Puzzle, word: WordLike | Result) -> str:
    return puzzle._word(word._found()["path"] if isinstance(word, Result) else word)


def _all_goals(goal: StateLike | None, goals: Iterable[StateLike]) -> list[StateLike]:
    return [*([] if goal is None else [goal]), *_values.plain(goals)]


def _goal_flags(goal: StateLike | None, goals: Iterable[StateLike]) -> list[str]:
    return ["--to=" + _values.text(each, "goal") for each in _all_goals(goal, goals)]


def _improve_flags(improve: Earlier | Iterable[Earlier], folder: Path) -> list[str]:
    """Names each earlier file. An earlier batch is first written to one in the folder."""
    flags = []
    for number, earlier in enumerate([improve] if isinstance(improve, (str, os.PathLike, Batch)) else improve, 1):
        if isinstance(earlier, Batch):
            file = folder / f"batch-{number}.jsonl"
            file.write_text("".join(json.dumps(row.data) + "\n" for row in earlier if row.has_path), "utf-8")
            earlier = file
        flags.append(f"--improve={os.fspath(earlier)}")
    return flags
