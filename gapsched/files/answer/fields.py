"""A JSON object or a dict as an answer.

A key that is not known is refused if it could hold the schedule, so that an objective is never
judged alone when more came with it. Beside a schedule it is refused only if its name suggests
another schedule or a certificate.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from numbers import Number
from typing import Any

from gapsched.files.answer.claims import OBJECTIVE_KEYS, Claims, Transcript, with_last_slots
from gapsched.files.answer.pieces import piece_columns, table_of_pieces
from gapsched.files.answer.schedules import read_table, roles_of
from gapsched.files.cells.ids import loosely
from gapsched.files.formats.json.objects import table_of
from gapsched.files.table.roles import FIRST, ID, TIME, key_of
from gapsched.model import InputError, Solution
from gapsched.model.numbers import exact, exact_value, excerpt
from gapsched.model.points import read_points, why_points_fall_short
from gapsched.model.solution import Times, plain_certificate, plain_times, read_times

_SCHEDULE_KEYS = ("times", "schedule", "jobs", "tasks", "data", "records")
_ID_KEYS = ("ids", "id", "jobids")
_HEADER_KEYS = ("format", "problem", "parameters", "reason", "certificate")
# These stand for the objective only if no surer key does.
_VAGUE_KEYS = ("value", "cost", "answer")
_STATUS_KEYS = ("state", "result", "outcome", "answer", "verdict")
_RIVAL_KEYS = re.compile(r"cert.*|proof|witness|solution|plan|assignments?|\w*schedules?")
_RESERVED_KEYS = {*_SCHEDULE_KEYS, *_HEADER_KEYS, *_VAGUE_KEYS, "status", "objective", "time"}
_AMOUNT_KEYS = ("release", "deadline", "weight", "length")
_FREE_KEYS = ("meta", "metadata")
_NUMERIC = re.compile(r"\W*(?:\d|(?:nan|inf|infinity|infeasible)$)", re.IGNORECASE)
_SEVERAL_NUMBERS = re.compile(r"[\[(\s]*(?:[-+\d./]+[,;\s]+)+[-+\d./]+[\])\s]*")


class Fields:
    """The keys of a solution object. Each is taken out as it is read, so none can be missed."""

    def __init__(self, document: Mapping[Any, Any], claims: Claims) -> None:
        self._claims = claims
        self._left = [(key_of(key), str(key), value) for key, value in document.items()]
        lists = ["pieces", *(key for key, _, value in self._left if _lists_slots(key, value))]
        self._own_keys = ("times", "schedule", *lists * claims.in_pieces)
        self._objective_keys = OBJECTIVE_KEYS | claims.metric_keys

    def transcript(self) -> Transcript:
        claims = self._claims
        self._read_own_table()
        self._left = [entry for entry in self._left if entry[2] is not None]
        header = {key: _plain_field(key, self._one(key)) for key in _HEADER_KEYS}
        if header["format"] in (None, "1"):
            del header["format"]
        header["bound"] = self._one("bound", only=_is_objective)
        base = Solution.from_json(header | {"status": "unknown"})
        for _, status in self._take("status"):
            claims.statuses.add(Solution.from_json({"status": status}).status)
        self._read_objectives()
        self._read_schedules()
        for key, label, value in self._left:
            self._read_other(key, label, value)
        if claims.is_empty:
            raise InputError('a solution needs "times" or "objective", or the status infeasible')
        return claims.transcript(base)

    def _take(self, *keys: str, only: Any = lambda _: True) -> list[tuple[str, Any]]:
        taken = [entry for entry in self._left if entry[0] in keys and only(entry[2])]
        gone = set(map(id, taken))
        self._left = [entry for entry in self._left if id(entry) not in gone]
        return [(label, value) for _, label, value in taken]

    def _one(self, *keys: str, only: Any = lambda _: True) -> Any:
        taken = self._take(*keys, only=only)
        if len(taken) > 1:
            raise InputError(f"{excerpt(taken[0][0])} and {excerpt(taken[1][0])} are both given")
        return taken[0][1] if taken else None

    def _read_own_table(self) -> None:
        """The object may itself be a table: times by id, columns, one row, or a split frame."""
        given = {key: value for key, _, value in self._left}
        if any(_is_structure(given.get(key)) for key in (*self._own_keys, "jobs")):
            return
        if _is_column(given.get("columns")) and _is_column(given.get("data")):
            self._read_table({k.lower(): v for k, v in self._take("columns", "data", "index")})
        elif columns := piece_columns(given) if self._claims.in_pieces else self._columns(given):
            self._read_table(dict(self._take(*columns)))
        elif rows := self._rows_by_id(given):
            self._left = [entry for entry in self._left if entry[1] not in rows]
            self._read_named("", rows)

    def _columns(self, given: Mapping[str, Any]) -> list[str]:
        """The keys that are columns of a table of times, unless it is a plain list of times."""
        times = [key for key in given if TIME.candidates([key]) and key != "points"]
        lists = [key for key in times if _is_structure(given[key])]
        if not lists:
            one_row = "time" in times and "id" in given and not _is_structure(given["id"])
            return ["id", "time"] if one_row else []
        named = any(ID.candidates([key]) and _is_structure(given[key]) for key in given)
        if not named and ("time" in lists or given.keys() & {"objective", "status"}):
            return []
        return [
            key
            for key, value in given.items()
            if _is_structure(value)
            and (key in (*lists, "status", *OBJECTIVE_KEYS) or ID.candidates([key]))
        ]

    def _rows_by_id(self, given: Mapping[str, Any]) -> dict[str, Any]:
        claims = self._claims
        if _is_structure(given.get("points")) or _is_structure(given.get("instance")):
            return {}
        known = set(map(loosely, claims.instance.ids))
        rows = {label: value for _, label, value in self._left if loosely(label) in known}
        if len(rows) == len(self._left) and not given.keys() & {"status", "objective"}:
            return rows
        rows = {k: v for k, v in rows.items() if key_of(k) not in _RESERVED_KEYS}
        states_more = given.keys() & {*self._objective_keys, *_RESERVED_KEYS}
        # With nothing else stated, every key must be a job, and the table says which is not.
        return rows if states_more else {label: value for _, label, value in self._left}

    def _read_objectives(self) -> None:
        stated = self._take("objective") + self._take(*self._objective_keys, only=_is_numeric)
        words = [key for key, _, _ in self._left if key.isalpha() and 8 <= len(key) <= 10]
        guesses = *_VAGUE_KEYS, *get_close_matches("objective", words, cutoff=0.81)
        for label, value in stated or self._take(*guesses, only=_is_numeric):
            self._claims.add_objective(label, value)

    def _read_schedules(self) -> None:
        claims = self._claims
        ids = self._one(*_ID_KEYS, only=_is_structure)
        self._take("jobs", "instance", only=self._is_echo)
        schedules = self._take(*self._own_keys)
        alone = not (schedules or claims.has_schedule)
        schedules += self._take("time", only=_is_structure if alone else _is_column)
        wanted = self._has_times if schedules or claims.has_schedule else _is_structure
        schedules += self._take(*_SCHEDULE_KEYS, "instance", only=wanted)
        if (points := self._one("points", only=_is_structure)) is not None:
            beside = bool(schedules) or claims.has_schedule
            if not (beside or claims.in_pieces) and self._lists_each_job(points, ids):
                schedules.append(("points", points))
            else:
                claims.points = read_points(points, claims.problem, beside_times=beside)
        for label, schedule in schedules:
            self._read_schedule(label, schedule, ids)
        if ids is not None and not claims.has_schedule and "infeasible" not in claims.statuses:
            raise InputError('"ids" is given with no "times"')

    def _lists_each_job(self, points: Any, ids: Any) -> bool:
        """Whether "points" is each job's time, and not the set of the times in use."""
        if ids is not None or isinstance(points, Mapping):
            return True
        if not _is_column(points) or len(points) != len(self._claims.instance):
            return False
        times, jobs = plain_times(points), self._claims.instance
        if None in times or not why_points_fall_short(self._claims.problem):
            return None in times
        # Where a set is no answer, a list that could be nothing but times is taken as such.
        ends = zip(jobs.release, times, jobs.deadline, strict=True)
        return all(r <= t and (d is None or t <= d) for r, t, d in ends if t is not None)

    def _read_schedule(self, label: str, schedule: Any, ids: Any) -> None:
        claims, schedule = self._claims, _with_its_index(schedule)
        if hasattr(schedule, "tolist"):
            schedule = schedule.tolist()
        kinds = set(map(type, schedule)) if isinstance(schedule, list | tuple) else set()
        named = isinstance(schedule, Mapping) or hasattr(schedule, "columns")
        named |= any(issubclass(kind, Mapping) for kind in kinds)
        if named and ids is not None:
            raise InputError(f'"ids" is given, but {excerpt(label)} is not a plain list of times')
        if named or (ids is not None and claims.in_pieces):
            self._read_named(label, schedule, ids)
        elif ids is not None:
            self._read_table({"id": ids, "time": schedule})
        else:
            try:
                claims.add_schedule(label, self._read_list(label, schedule))
            except InputError:
                if claims.in_pieces and kinds:
                    self._read_named(label, schedule)  # Date-times, or lists of slots.
                elif str in kinds:
                    self._read_table(schedule)  # Date-times, or a dash for a job that is left out.
                else:
                    raise

    def _read_list(self, label: str, schedule: Any) -> Times:
        """A plain list with an entry for each job, as the problem takes them."""
        if self._claims.problem is not None and not self._claims.in_pieces:
            return plain_times(schedule, label)
        times = read_times(schedule, label)
        return with_last_slots(times) if self._claims.ends == "exclusive" else times

    def _read_named(self, label: str, schedule: Any, ids: Any = None) -> None:
        if self._claims.in_pieces:
            table = table_of_pieces(label, schedule, ids, self._claims.instance)
            read_table(table, self._claims)
        else:
            self._read_table(_by_id(schedule))

    def _read_table(self, data: Any) -> None:
        table = table_of("", data, roles_of(self._claims))
        read_table(table, self._claims, any_length=True)

    def _has_times(self, records: object) -> bool:
        rows = records if isinstance(records, list) else ()
        keys = list({str(key) for row in rows if isinstance(row, Mapping) for key in row})
        has_pieces = {"pieces", "slots"}.intersection(keys) or FIRST.candidates(keys)
        return bool((self._claims.in_pieces and has_pieces) or TIME.candidates(keys))

    def _read_other(self, key: str, label: str, value: Any) -> None:
        claims = self._claims
        if key in ("feasible", "infeasible") and isinstance(value, bool):
            if (value == (key == "infeasible")) != ("infeasible" in claims.statuses):
                claims.contradict(f"{excerpt(label)} is {str(value).lower()}")
        elif (
            key in _STATUS_KEYS and isinstance(value, str) and value.strip().lower() == "infeasible"
        ):
            claims.statuses.add("infeasible")
        elif self._is_harmless(key, value):
            claims.unchecked.append(label)
        else:
            raise InputError(
                f'{excerpt(label)} is not a key of a solution; call the schedule "times", '
                'and put what need not be checked under "meta"'
            )

    def _is_harmless(self, key: str, value: Any) -> bool:
        claims = self._claims
        if key in _FREE_KEYS or "infeasible" in claims.statuses:
            return True
        if claims.has_schedule:
            is_rival = _RIVAL_KEYS.fullmatch(key) or TIME.rank(key) in (0, 1, 2)
            return not (is_rival and _may_be_a_rival(key, value, set(claims.instance.ids)))
        if isinstance(value, str):
            return not _SEVERAL_NUMBERS.fullmatch(value[:10_000])
        try:
            return not _may_be_an_answer(value, set(claims.instance.ids))
        except RecursionError:
            return False

    def _is_echo(self, jobs: Any) -> bool:
        """Whether these are the jobs of the question, unchanged and in order."""
        instance = self._claims.instance
        if isinstance(jobs, Mapping) and jobs.keys() == {"jobs"}:
            jobs = jobs["jobs"]
        if not isinstance(jobs, list) or not 0 < len(jobs) == len(instance):
            return False
        columns = {key: getattr(instance, key) for key in _AMOUNT_KEYS} | {"id": instance.ids}
        with suppress(InputError, KeyError, AttributeError):
            return all(
                (str(value) if key == "id" else exact(value)) == columns[key][job]
                for job, record in enumerate(jobs)
                for key, value in record.items()
            )
        return False


def _is_structure(value: object) -> bool:
    is_text = isinstance(value, str | bytes)
    return isinstance(value, Iterable) and not is_text and getattr(value, "ndim", 1) > 0


def _is_column(value: object) -> bool:
    return _is_structure(value) and hasattr(value, "__getitem__") and not isinstance(value, Mapping)


def _lists_slots(key: str, value: Any) -> bool:
    """Whether it has a list of slots for each job, and is no count or set of all the slots."""
    entries = value.values() if isinstance(value, Mapping) else value
    is_named = key == "slots" and _is_structure(value)
    return is_named and all(entry is None or _is_structure(entry) for entry in entries)


def _is_objective(value: object) -> bool:
    try:
        exact_value(value)
    except InputError:
        return False
    return True


def _is_numeric(value: object) -> bool:
    """Also NaN and ``"2,5"``, which are then refused as an objective and not passed over."""
    return _is_objective(value) or (not _is_structure(value) and bool(_NUMERIC.match(str(value))))


def _plain_field(key: str, value: object) -> Any:
    if key == "reason" or (key != "certificate" and not isinstance(value, Mapping | int | None)):
        return None if value is None else str(value)
    return plain_certificate(value) if key == "certificate" else value


def _may_be_an_answer(value: Any, ids: set[str]) -> bool:
    """Whether it holds a list of numbers or of jobs, something for each job, or a certificate."""

    def is_data(item: object) -> bool:
        number = isinstance(item, Number) or _is_objective(item)
        return number or (isinstance(item, str) and item in ids)

    if isinstance(value, Mapping):
        return any(
            is_data(key)
            or key_of(key) in ("kind", "objective", "times", "schedule")
            or _may_be_an_answer(item, ids)
            for key, item in value.items()
        )
    if not isinstance(value, list | tuple):
        return _is_structure(value)
    return any(is_data(item) or _is_structure(item) for item in value)


def _may_be_a_rival(key: str, value: Any, ids: set[str]) -> bool:
    """A list of the jobs that are "scheduled", or an object of run times, is no second schedule."""
    lists_jobs = isinstance(value, list) and all(isinstance(v, str) and v in ids for v in value)
    if lists_jobs or not _is_structure(value):
        return False
    return key != "time" or _may_be_an_answer(value, ids)


def _by_id(schedule: Any) -> Any:
    if not isinstance(schedule, Mapping) or any(map(_is_structure, schedule.values())):
        return schedule
    return {"id": list(schedule), "time": list(schedule.values())}


def _with_its_index(schedule: Any) -> Any:
    """A series that was sorted or labelled says in its index which job each time belongs to."""
    if not hasattr(schedule, "iloc") or hasattr(schedule, "columns"):
        return schedule
    index = schedule.index.tolist()
    if index == list(range(len(index))):
        return schedule
    if not all(isinstance(label, str) for label in index):
        raise InputError("the index of the times is neither ids nor 0, 1, 2, ...; give a list")
    return {"id": index, "time": schedule}
