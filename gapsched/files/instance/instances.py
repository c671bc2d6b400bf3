"""Reading an instance from any source."""

from collections.abc import Iterable, Sequence, Set
from typing import Any, Literal

from gapsched.files.columns.ids import read_ids
from gapsched.files.columns.reading import Reading
from gapsched.files.columns.times.columns import Times, read_times
from gapsched.files.columns.times.gathering import find_time
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.columns.values import Reader
from gapsched.files.formats.detection import table_of_jobs
from gapsched.files.instance.doubtful_rows import only_jobs
from gapsched.files.instance.lengths import Lengths, find_lengths, is_guess
from gapsched.files.notes import guess, refusing_guesses, remark
from gapsched.files.options import Dialect
from gapsched.files.table.ledger import report
from gapsched.files.table.roles import DEADLINE, ID, LENGTH, RELEASE, WEIGHT, Role
from gapsched.files.table.table import Table
from gapsched.model import Instance, Number, Problem, find_problem, prepare
from gapsched.model.clock import slot_seconds
from gapsched.model.column import Column
from gapsched.model.instance import with_spare_lengths
from gapsched.model.keywords import Amount, Duration
from gapsched.model.numbers import excerpt, ratio
from gapsched.model.problem import uses_weights


def read(
    source: Any,
    *,
    problem: str | Problem | None = None,
    release: str | int | None = None,
    deadline: str | int | None = None,
    weight: str | int | None = None,
    id: str | int | None = None,
    length: str | int | None = None,
    slot: Duration | None = None,
    slack: Amount | None = None,
    format: Literal["csv", "tsv", "json", "jsonl", "xlsx", "parquet", "swf"] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma", ".", ","] | None = None,
    dates: Literal["dmy", "mdy", "serial"] | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    time_format: str | None = None,
    zone: str | None = None,
    join: str | int | None = None,
    strict: bool = False,
) -> Instance:
    """Read jobs from a file as it was saved, or from a table in memory (docs/files.md).

    The options from ``format`` on settle what a file leaves open, and an error says when one is
    needed. Notes on how the file was read go to the ``gapsched`` logger.

    Args:
        source: A path, ``"-"`` for standard input, an open file, a data frame, columns or records.
        problem: Read only the columns that this problem uses, and round the times for it.
        release, deadline, weight, id: The heading of that column, or its number from 1. A time
            may be the sum of several: ``"date+time"``.
        length: The same for the lengths, which only preemptive problems read. With neither this
            nor ``problem``, a column called ``length`` is kept but does not move the deadlines of
            ``slack``, and a fault in it is raised only by a preemptive problem.
        slot, slack: As for ``Instance``.
        format: The kind of file. The content decides by default.
        encoding: Such as ``"cp1251"``.
        delimiter: One character, ``"tab"`` or ``"space"``.
        decimal: The decimal mark.
        dates: The order of day and month, or ``"serial"`` for a spreadsheet's day numbers.
        sheet: A workbook's sheet, by name or number.
        unit: What numbers count where no heading says, such as ``"ms"``. It needs ``slot``.
        time_format: A ``strptime`` pattern.
        zone: The zone of times that state none: ``"+01:00"`` or ``"Europe/Paris"``.
        join: The columns that are part of every time, such as a date, or ``"none"``.
        strict: Refuse whatever would be guessed with a note.

    Returns: An ``Instance``, with the jobs in the order of the source.
    Raises: ``InputError``, with the place, for what cannot be read or has two readings.
        ``TooLargeError`` past the limits on size.
    Complexity: Linear in the size of the source.

    >>> read([{"Job ID": "a", "Release Time": "0", "due": 3.0}])
    Instance(release=[0], deadline=[3], ids=['a'])
    """
    declared = problem if isinstance(problem, Problem | None) else find_problem(problem)
    dialect = Dialect(
        format=format,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        dates=dates,
        sheet=sheet,
        unit=unit,
        time_format=time_format,
        zone=zone,
        join=join,
        strict=strict,
    )
    roles = RELEASE.choose(release), DEADLINE.choose(deadline), WEIGHT.choose(weight), ID.choose(id)
    with refusing_guesses(strict):
        return _instance(source, declared, dialect, roles, LENGTH.choose(length), slot, slack)


def _instance(
    source: Any,
    declared: Problem | None,
    dialect: Dialect,
    roles: Sequence[Role],
    length_role: Role,
    slot: Duration | None,
    slack: Amount | None,
) -> Instance:
    length = length_role.chosen
    reads_lengths = length is not None if declared is None else declared.preemptive
    # Lengths that are not asked for have no say in where the table is, or in what is wrong with it.
    known = (*roles, length_role) if reads_lengths else roles
    table = only_jobs(table_of_jobs(source, dialect, known, slot is not None), dialect, known)
    report(table.omissions)
    used = {
        "release": True,
        "deadline": slack is None and (declared is None or declared.uses_deadlines),
        "weight": declared is None or uses_weights(declared),
    }
    found = _find_columns(table, roles, used)
    index = find_lengths(table, length_role, strict=reads_lengths)
    if length is not None and declared and reads_lengths:
        _give_way(table, roles, found, {index})
    _note_columns(table, roles, found, used, declared)
    if declared is not None:
        _note_lengths(table, length_role, index, found, declared)
    wanted = {name: found[name] for name in found if found[name] and used.get(name, True)}
    numeric = [index for name in used for index in found[name]]
    lengths = None
    if reads_lengths and index is not None:
        wanted["length"], lengths = [index], Lengths(table, dialect, index, numeric)
    reader = Reader(table, dialect, [*numeric, *wanted.get("length", ())])
    seconds = None if slot is None else slot_seconds(slot)
    clock = read_times(
        Sheet(table, dialect, reader, other_units=lengths.units if lengths else ()),
        {role: wanted[role.name] for role in roles[:2] if role.name in wanted},
        seconds,
        others=[*found["weight"], *wanted.get("length", ())],
    )
    times, weights = clock.columns, None
    if "weight" in wanted:
        weights = reader.read("weight", table.column(wanted["weight"][0], 1), times=False).column
    ids = None if "id" not in wanted else _ids(table, wanted["id"][0])
    columns: list[Any] = [times["release"], times.get("deadline"), weights, ids]
    needed: Any = None if lengths is None else lengths.column(seconds, clock.stated)
    if declared and used["deadline"] and "deadline" not in wanted and len(times["release"]):
        names = table.listed_headings or "no header"
        raise table.error(
            f"no deadline column, and {declared.name} needs one; found {names}; "
            "give its name with --deadline, or use --slack"
        )
    origin = _reading(table, wanted, clock, dialect.strict)
    instance = Instance(*columns, length=needed, slot=slot, slack=slack, _origin=origin)
    if declared is not None:
        return prepare(declared, instance)
    if reads_lengths or index is None:
        return instance

    def spare_lengths() -> Column:
        with refusing_guesses(dialect.strict):  # Then only a problem that needs them refuses.
            return _sure_lengths(table, dialect, numeric).column(seconds, clock.stated)

    return with_spare_lengths(instance, spare_lengths)


def _sure_lengths(table: Table, dialect: Dialect, numeric: list[int]) -> Lengths:
    """With no problem named, a heading such as "duration" is not guessed at."""
    index = table.find(LENGTH, required=True)
    assert index is not None
    if is_guess(table, LENGTH, index):
        heading = excerpt(table.header[index])
        raise table.error(f"the column {heading} may hold the lengths; name it with --length")
    return Lengths(table, dialect, index, numeric)


def _find_columns(
    table: Table, roles: Sequence[Role], used: dict[str, bool]
) -> dict[str, list[int]]:
    found = {
        role.name: find_time(
            table, role, required=role.name == "release", strict=used.get(role.name, False)
        )
        for role in roles
    }
    taken = {index for role in roles if role.chosen is not None for index in found[role.name]}
    _give_way(table, roles, found, taken)
    return found


def _give_way(
    table: Table, roles: Sequence[Role], found: dict[str, list[int]], taken: Set[int | None]
) -> None:
    """A column that the user gave one role does not take a second by its heading's synonym."""
    for role in roles[1:]:
        last = found[role.name][-1:]
        if role.chosen is None and taken & set(last) and role.rank(table.header[last[0]]):
            found[role.name] = []


def _note_columns(
    table: Table,
    roles: Sequence[Role],
    found: dict[str, list[int]],
    used: dict[str, bool],
    problem: Problem | None,
) -> None:
    taken = {index for indexes in found.values() for index in indexes}
    for role in roles[:3]:
        if not found[role.name]:
            others = [h for k, h in enumerate(table.header) if h and k not in taken]
            if role.name == "weight" and problem and uses_weights(problem) and others:
                note = "there is no weight column, so every weight is 1; see --weight"
                guess(note, "weight", likely=True)
            continue
        heading = " + ".join(map(table.label, found[role.name]))
        if used[role.name]:
            if role.is_guess(table.header[found[role.name][-1]]):
                _note_synonym(heading, role)
        elif problem is None or (role.name == "deadline" and problem.uses_deadlines):
            remark(f"the deadline column {heading} is not used: --slack replaces it")
        else:
            remark(f"the {role.name} column {heading} is not used by {problem.name}")


def _note_lengths(
    table: Table, role: Role, index: int | None, found: dict[str, list[int]], problem: Problem
) -> None:
    if index is None:
        if role.chosen is not None:
            remark(f"--length is not used by {problem.name}")
        return
    heading = table.label(index)
    if problem.preemptive:
        if is_guess(table, role, index):
            _note_synonym(heading, role)
    elif role.chosen is not None or not any(index in indexes for indexes in found.values()):
        remark(f"the length column {heading} is not used by {problem.name}")


def _note_synonym(heading: str, role: Role) -> None:
    note = f"the column {heading} is read as the {role.name}; see --{role.name}"
    guess(note, role.name, likely=True)


def _reading(table: Table, wanted: dict[str, list[int]], times: Times, strict: bool) -> Reading:
    sources = tuple(
        (name, tuple(table.header[index] or index + 1 for index in indexes))
        for name, indexes in (wanted | times.sources).items()
    )
    return Reading(
        table.origin.name,
        table.origin.rows,
        table.origin.unit,
        dated=times.kind == "date-time",
        columns=sources,
        ends=_ends(times.columns.values()),
        time_unit=times.unit,
        zone=times.zone,
        strict=strict,
    )


def _ends(columns: Iterable[Column]) -> tuple[Number, Number] | None:
    ends = []
    for column in columns:
        given = column.numerators if column.missing is None else column.numerators[~column.missing]
        if len(given):
            ends += [ratio(int(end), column.denominator) for end in (given.min(), given.max())]
    return (min(ends), max(ends)) if ends else None


def _ids(table: Table, index: int) -> list[str] | None:
    """A job without an id is known by its number."""
    names = read_ids(table, index)
    if all(names):
        return names or None
    return [name or str(number) for number, name in enumerate(names, 1)]
