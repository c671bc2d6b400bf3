"""A table of ids and times as an answer: its schedule, and whatever else it states."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gapsched.files.answer.claims import Claims, with_last_slots
from gapsched.files.answer.matching import id_column, in_job_order, jobs_of_pieces
from gapsched.files.answer.outcomes import read_asides, read_objectives, read_statuses
from gapsched.files.columns.durations import DurationReader
from gapsched.files.columns.reading import Reading
from gapsched.files.columns.times.columns import read_times
from gapsched.files.columns.times.gathering import find_time
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.columns.values import Reader
from gapsched.files.notes import guess
from gapsched.files.table.roles import FIRST, ID, LAST, LENGTH, STATUS, TIME, Role, key_of
from gapsched.files.table.table import Table
from gapsched.model import InputError, Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt

ROLES = (TIME, ID, STATUS)
PIECE_ROLES = (FIRST, LAST, ID, STATUS)
PIECES_KEYS = ("pieces", "times", "time", "slot")
_SECOND_TIMES = ("datetime", "start", "begin")


class _Slots(NamedTuple):
    """A column of times in slots."""

    column: Column
    label: str
    sources: set[int]
    leeway: Number
    others: Sequence["_Slots"] = ()
    """The second columns that state the same times. They are among the ``sources``."""

    def fits(self, times: Sequence[Number | None]) -> bool:
        return len(self.column) == len(times) and all(
            a == b or b is None or (a is not None and abs(a - b) <= self.leeway)
            for a, b in zip(times, self.column.values, strict=True)
        )


def roles_of(claims: Claims) -> tuple[Role, ...]:
    """The columns by which the table of such an answer is known."""
    if claims.problem is None:
        return *ROLES, FIRST, LAST
    return PIECE_ROLES if claims.in_pieces else ROLES


def read_table(table: Table, claims: Claims, *, any_length: bool = False) -> None:
    """Add all that a table states to the claims. Each column is read, or listed as unchecked."""
    if list(table.header) == ["", ""]:
        table = replace(table, header=["id", "time"])
    elif list(table.header) == ["", "", ""] and claims.in_pieces:
        table = replace(table, header=["id", "first", "last"])
    read_asides(table, claims)
    used = read_statuses(table, claims)
    roles = _time_roles(table, claims)
    given = [find_time(table, role, required=not claims.says_no_schedule) for role in roles]
    own = [found[-1] for found in given if found]
    used |= read_objectives(table, claims, next(iter(own), None))
    if claims.says_no_schedule and not any(table.column(k).filled().any() for k in own):
        used |= {*own, table.find(ID, strict=False)}
    elif "infeasible" in claims.statuses and STATUS.candidates(table.header):
        raise table.error("the status is infeasible, and yet some job is scheduled")
    elif claims.in_pieces or LAST in roles:
        used |= _read_pieces(table, roles, claims)
    else:
        (time,), slots = own, _read_time(table, TIME, claims)
        _compare(slots, claims)
        ids, by_id = id_column(table, time, claims.instance)
        used |= {*slots.sources, ids}
        ids = ids if by_id else None
        times = in_job_order(table, slots.column, ids, claims.instance, any_length)
        claims.add_schedule(table.header[time], times)
    claims.unchecked += [
        heading or f"column {index + 1}"
        for index, heading in enumerate(table.header)
        if index not in used and table.column(index).filled().any()
    ]


def _time_roles(table: Table, claims: Claims) -> tuple[Role, ...]:
    """A row has a time, both ends of a piece, or the start of one with its duration beside it."""
    has_time, has_first, has_last = (role.candidates(table.header) for role in (TIME, FIRST, LAST))
    if not claims.in_pieces:
        is_open = claims.problem is None and not has_time
        return (FIRST, LAST) if is_open and has_first and has_last else (TIME,)
    has_duration = LENGTH.candidates(table.header)
    if has_last or not (has_time or has_first):
        return FIRST, LAST
    if has_first:
        return (FIRST,) if has_duration else (FIRST, LAST)
    if has_duration:
        cause = f"beside {table.label(has_duration[0])}, {table.label(has_time[0])} may be a start"
        raise table.error(f"{cause} or a single slot; call it start, or remove the durations")
    return (TIME,)


def _read_pieces(table: Table, roles: Sequence[Role], claims: Claims) -> set[int]:
    """A job's pieces are its rows, wherever they stand. Return the columns that were read."""
    starts, by_duration = _read_time(table, roles[0], claims), roles == (FIRST,)
    ends = _read_time(table, LAST, claims) if LAST in roles else starts._replace(others=())
    firsts, lasts, used = starts.column, ends.column, starts.sources | ends.sources
    if by_duration and (index := table.find(LENGTH)) is not None:
        lasts, used = _durations(table, index, claims), used | {index}
    for index, heading in enumerate(table.header):
        is_unread = index not in used and key_of(heading) in PIECES_KEYS
        if is_unread and table.column(index).filled().any():
            cause = f"the column {excerpt(heading)} may hold a second schedule"
            raise table.error(f"{cause}; remove or rename it")
    jobs, names = jobs_of_pieces(table, used, claims.instance)
    pieces: list[list[tuple[Number, Number]]] = [[] for _ in range(len(claims.instance))]
    for row, (job, first, last) in enumerate(zip(jobs, firsts.values, lasts.values, strict=True)):
        if (first is None) != (last is None):
            raise table.error(f"the piece has no {'first' if first is None else 'last'} slot", row)
        if first is not None:
            pieces[job].append((first, first + last if by_duration else last))
    # A second column may give the ends of each piece again, or those of its whole job.
    for slots, side, outmost in (starts, 0, min), (ends, 1, max):
        if slots.others:
            of_jobs = [outmost((piece[side] for piece in own), default=None) for own in pieces]
            _compare(slots, claims, [of_jobs[job] for job in jobs])
    times = tuple(tuple(sorted(own)) for own in pieces)
    is_open = by_duration or (LAST in roles and claims.ends == "exclusive")
    claims.add_schedule("the table", with_last_slots(times) if is_open else times)
    return {*used, *names}


def _read_time(table: Table, role: Role, claims: Claims) -> _Slots:
    """A role's slots, with the second columns that are yet to be compared."""
    found = find_time(table, role, required=True)
    if role is LAST and claims.ends is None and role.is_guess(heading := table.header[found[-1]]):
        guess(f"the column {excerpt(heading)} is read as the last slot that a piece takes", "ends")
    slots = _slots(table, found, claims)
    others = list(_other_times(table, role, slots.sources, claims))
    sources = slots.sources.union(*(other.sources for other in others))
    return slots._replace(sources=sources, others=others)


def _slots(table: Table, indexes: list[int], claims: Claims) -> _Slots:
    """Times in slots. They must fit the way in which the jobs' own times were written."""
    instance, dialect = claims.instance, claims.dialect
    jobs = instance._origin if isinstance(instance._origin, Reading) else Reading()
    sheet = Sheet(table, dialect, Reader(table, dialect, indexes), dash_is_blank=True)
    times = read_times(sheet, {TIME: indexes}, instance.slot, of_jobs=False, zone_of_jobs=jobs.zone)
    column, label = times.columns["time"], sheet.label(indexes[-1])
    if times.kind == "time of day" and jobs.dated:
        cause = f"the jobs have dates, and the column {label} has none; see --join"
        raise table.error(cause, flags=["join"])
    if instance.slot is not None:
        column = column.scaled(1 / Fraction(instance.slot))
    elif (unit := next(filter(None, times.stated), None)) and unit.seconds:
        if jobs.time_unit is None:
            sheet.warn(f"the column {label} is read as slots, not {unit.name}; see --slot")
        elif jobs.time_unit.seconds != unit.seconds:
            cause = f"the column {label} and the jobs are in different units"
            raise table.error(f"{cause}; give --slot")
    # Our date-times are cut after 18 decimals, and left blank outside the years 1 to 9999.
    leeway = 0 if times.kind in ("number", None) else Fraction(1, 10**18) / (instance.slot or 1)
    return _Slots(column, label, {*times.sources["time"]}, leeway)


def _durations(table: Table, index: int, claims: Claims) -> Column:
    """In slots. Numbers follow the rules for times, and ``1:30:00`` or ``90min`` need a clock."""
    instance, dialect = claims.instance, claims.dialect
    sheet = Sheet(table, dialect, DurationReader(table, dialect, [index]), dash_is_blank=True)
    values = sheet.part("duration", index, described=False).values
    if values.kind != "duration":
        plain = replace(dialect, time_format=None, join="none")
        return _slots(table, [index], replace(claims, dialect=plain)).column
    if instance.slot is None:
        raise table.error(f"the column {table.label(index)} holds no slots; give --slot")
    return values.column.scaled(1 / Fraction(instance.slot))


def _other_times(table: Table, role: Role, used: set[int], claims: Claims) -> Iterator[_Slots]:
    """The second columns of times, such as our own ``datetime``."""
    for index, heading in enumerate(table.header):
        is_time = role is not TIME or key_of(heading).startswith(_SECOND_TIMES)
        if index not in used and is_time and role.candidates([heading]):
            table.column(index)  # One of another length is refused, and not passed over.
            with suppress(InputError):
                yield _slots(table, [index], claims)


def _compare(own: _Slots, claims: Claims, *readings: Sequence[Number | None]) -> None:
    """Each second column must give the same times, or else those of another of the ``readings``."""
    for other in own.others:
        if not any(map(other.fits, (own.column.values, *readings))):
            claims.contradict(f"{own.label} and {other.label} differ")
