"""What the functions return: typed views of the daemon's answers, which draw themselves in a notebook."""

from __future__ import annotations

import dataclasses
import html
import importlib
import os
import tempfile
from pathlib import Path
from typing import Any, Iterator

from . import _program, _values
from ._connection import Daemon, Json
from ._errors import Cancelled, DaemonError, Error, GaveUp, InputError, Unreachable
from ._names import MoveNames
from ._puzzle import Puzzle, file_version

_ERROR_BY_STATUS = {"unreachable": Unreachable, "invalid": InputError}

# A repr lists so many moves or counts.
_SHOWN = 20


@dataclasses.dataclass(frozen=True)
class Origin:
    """Where an answer came from. `part` is the place of a row in its batch, or of a leg in its route."""

    daemon: Daemon
    job: str
    puzzle: Puzzle | None
    part: int | None = None

    @property
    def names(self) -> MoveNames:
        return MoveNames() if self.puzzle is None else self.puzzle._names

    def of_part(self, part: int) -> Origin:
        return dataclasses.replace(self, part=part)


class Outcome:
    """The answer to a job. `data` has every field that the daemon sent, and `job` is the job's id."""

    def __init__(self, data: Json, origin: Origin) -> None:
        self.data = data
        self.job = origin.job
        self._origin = origin

    @property
    def seconds(self) -> float:
        """How long the work took."""
        return float(self.data.get("elapsed_ms", 0)) / 1000

    def plot(self, file: str | os.PathLike[str], view: str | None = None) -> None:
        """Draws the job. A .html file has every view; .svg, .png and .csv have one."""
        flags = _program.flags({"output": os.fspath(file), "view": view, "part": self._origin.part})
        self._origin.daemon.run("plot", self.job, *flags)

    def _repr_html_(self) -> str | None:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "page.html"
            try:
                self.plot(file)
            except Error:  # there is nothing to draw, or the job has been deleted: the plain repr serves
                return None
            page = html.escape(file.read_text("utf-8"))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 640px; border: 0; border-radius: 10px"></iframe>'


class Result(Outcome):
    """A path, which the daemon has replayed.

    A row of a batch may lack one. Its `path`, `length` and `cost` then raise the reason, since an empty path
    would pass for a solution.
    """

    @property
    def status(self) -> str:
        """It is "solved", "unreachable", "gave_up" or "invalid". A proof that gives up may still have a path."""
        return str(self.data["status"])

    @property
    def has_path(self) -> bool:
        return self.status == "solved" or bool(self.data["path"])

    @property
    def reason(self) -> str:
        """Explains any status but "solved"."""
        return str(self.data.get("error") or self.data.get("reason", ""))

    def _found(self) -> Json:
        if not self.has_path:
            where = "" if self.id is None else f"row {self.id}: "
            raise _ERROR_BY_STATUS.get(self.status, GaveUp)(where + self.reason)
        return self.data

    @property
    def path(self) -> list[str]:
        """The names of the moves, from first to last."""
        return list(map(self._origin.names.for_user, self._found()["path"]))

    @property
    def indices(self) -> list[int]:
        """The path as indices into a graph's generators or a dict's moves, as CayleyPy's apply_path takes it."""
        indices = self._origin.names.indices
        names = self._found()["path"]
        if self._origin.puzzle is None or not indices.keys() >= set(names):
            raise InputError("only the moves of a CayleyPy graph or of a dict have indices; use `path`")
        return [indices[name] for name in names]

    @property
    def length(self) -> int:
        return int(self._found()["length"])

    @property
    def cost(self) -> int:
        """The number of steps in the metric. By default that is the length."""
        return int(self._found().get("cost", self.length))

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no path costs less."""
        return bool(self.data["optimal"])

    @property
    def lower_bound(self) -> int:
        """A cost that no path is below, by proof."""
        return int(self.data["lower_bound"])

    @property
    def typical_distance(self) -> int | None:
        """An estimate of how far a random state of the puzzle is from the goal, if the daemon has one."""
        return self.data.get("typical_distance")

    @property
    def hint(self) -> str:
        """What might give a better result, or "" if the daemon has nothing to suggest."""
        return str(self.data.get("hint", ""))

    @property
    def reused(self) -> Json:
        """Counts what earlier queries left for this one, such as "macros", "tables" and "states"."""
        return dict(self.data["reused"])

    @property
    def id(self) -> str | None:
        """The id of a row of a batch."""
        return self.data.get("id")

    def __repr__(self) -> str:
        kind = type(self).__name__
        if not self.has_path:
            return f"<{kind}: {self.status}: {self.reason}>"
        proof = "optimal" if self.optimal else f"lower bound {self.lower_bound}"
        cost = "" if self.cost == self.length else f"cost {self.cost} in "
        moves = list(map(self._origin.names.for_display, self.data["path"] or []))
        return f"<{kind}: {cost}length {self.length}, {proof}: {_clip(moves) or 'no moves'}>"


class Route(Result):
    """A path through waypoints."""

    @property
    def order(self) -> list[int]:
        """The waypoints as visited, counted from 0."""
        return list(self.data["order"])

    @property
    def names(self) -> list[str]:
        """The waypoints' names as visited. One that has none has an empty one."""
        names = self.data.get("names")
        return [names[waypoint] if names else "" for waypoint in self.order]

    @property
    def states(self) -> list[_values.State]:
        """The first waypoint, then the state at which each leg ends."""
        return [_values.state_of(state) for state in self._found()["states"]]

    @property
    def legs(self) -> list[Result]:
        return [Result(leg, self._origin.of_part(i)) for i, leg in enumerate(self.data["legs"])]


class Batch(Outcome):
    """The results of a batch: a sequence of Result, in the order of the input."""

    def __init__(self, data: Json, origin: Origin, rows: list[Json], index: Any = None) -> None:
        super().__init__(data, origin)
        self.rows = [Result(row, origin.of_part(i)) for i, row in enumerate(rows)]
        self._index = index  # that of the frame which the rows came from

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.rows)

    def __getitem__(self, place: int) -> Result:
        return self.rows[place]

    @property
    def solved(self) -> int:
        """The number of rows that have a path."""
        return sum(row.has_path for row in self.rows)

    @property
    def length(self) -> int:
        """The moves of all those paths."""
        return sum(row.length for row in self.rows if row.has_path)

    def to_frame(self) -> Any:
        """Returns a pandas frame. It has the index of the frame that was solved, so `join` adds it to that one."""
        pandas = importlib.import_module("pandas")
        index = self._index
        if index is None or len(index) != len(self.rows):
            index = pandas.Index([row.id for row in self.rows], name="id")
        columns = {
            "status": [row.status for row in self.rows],
            "length": pandas.array([row.length if row.has_path else None for row in self.rows], dtype="Int64"),
            "cost": pandas.array([row.cost if row.has_path else None for row in self.rows], dtype="Int64"),
            "lower_bound": [row.lower_bound for row in self.rows],
            "optimal": [row.optimal for row in self.rows],
            "path": [row.path if row.has_path else None for row in self.rows],
            "reason": [row.reason for row in self.rows],
        }
        return pandas.DataFrame(columns, index=index)

    def save(self, file: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes the results as CSV, or as a submission with a format such as "kaggle:santa".

        A batch that was cancelled before every row had its turn raises Cancelled, and leaves the file as it was.
        """
        path = os.fspath(file)
        flags = _program.flags({"output": path, "format": format})
        before = file_version(path)
        try:
            self._origin.daemon.run("job", "watch", self.job, *flags, quiet=True)
        except DaemonError as error:  # cayleyctl fails for a cancelled job, even if it has written every row
            if self._origin.daemon.call("GET", f"jobs/{self.job}")["state"] != "cancelled":
                raise
            if file_version(path) == before:
                raise Cancelled(f"job {self.job} was cancelled, and {path} is left as it was; "
                                f"to_frame() has the finished rows, and resume={self.job!r} goes on") from error

    def __repr__(self) -> str:
        proved = sum(row.optimal for row in self.rows)
        return f"<Batch: {self.solved} of {len(self)} rows solved, {proved} optimal, length {self.length}>"


class Growth(Outcome):
    """The number of states at each distance from one."""

    @property
    def counts(self) -> list[int]:
        """By distance. Each is exact, even if the list is not complete."""
        return list(self.data["growth"])

    @property
    def complete(self) -> bool:
        return bool(self.data["complete"])

    @property
    def diameter(self) -> int | None:
        """The greatest distance from the state, if the count is complete."""
        return self.data.get("diameter")

    @property
    def whole_graph(self) -> bool:
        """Whether it is proved that every state has these counts, so that `diameter` is that of the graph."""
        return bool(self.data.get("whole_graph"))

    @property
    def farthest(self) -> list[_values.State]:
        """Some of the states at that distance."""
        return [_values.state_of(state) for state in self.data.get("farthest", [])]

    def __repr__(self) -> str:
        measure = "diameter" if self.whole_graph else "greatest distance"
        extent = f"{measure} {self.diameter}" if self.complete else "incomplete"
        return f"<Growth: {sum(self.counts)} states, {extent}: {_clip(self.counts)}>"


class Prepared(Outcome):
    """What the daemon holds for a puzzle after prepare."""

    @property
    def stores(self) -> list[Json]:
        return list(self.data["stores"] or [])

    def __repr__(self) -> str:
        return f"<Prepared in {self.seconds:.1f} s>"


@dataclasses.dataclass(frozen=True)
class Verdict:
    """Whether a path reaches the goal. It is true if it does, and otherwise `faults` says what is wrong."""

    valid: bool
    length: int
    cost: int
    faults: list[str]

    def __bool__(self) -> bool:
        return self.valid


def _clip(items: list[Any]) -> str:
    return " ".join(map(str, items[:_SHOWN])) + (" ..." if len(items) > _SHOWN else "")
