"""Which member of an object holds its jobs, and what else the object says."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, islice
from typing import Any

from gapsched.files.source import limits
from gapsched.files.table.ledger import DOUBT, REMARK, Omission
from gapsched.files.table.roles import Role
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

NOWHERE = 99
"""The rank of keys of which none names the role."""

_WRAPPED = NOWHERE - 1
"""That of records that each hold their job under a key. Any plainer table outranks them."""

_OURS = ("instance", "jobs")
_CUSTOMARY = ("schedule", "tasks", "data", "records")
_SAID_ELSEWHERE = ("format", "problem", "parameters")
_SAMPLE, _DEEPEST = 100, 8


def is_sequence(value: object) -> bool:
    return type(value) is list or (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | Mapping | Set)
        and getattr(value, "ndim", 1) > 0
    )


def is_records(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], Mapping)


def is_nested(value: object) -> bool:
    return type(value) not in (int, str) and (isinstance(value, Mapping) or is_sequence(value))


def rank_of(keys: Iterable[object], role: Role) -> int:
    """How well the best of some keys names a role, 0 being best."""
    names = (key.strip() for key in islice(keys, limits.MAX_COLUMNS) if isinstance(key, str))
    return min((rank for name in names if (rank := role.rank(name)) is not None), default=NOWHERE)


def is_weak(rank: int, role: Role) -> bool:
    """Whether the key might mean something else, as the "start" of a report does."""
    return rank >= _WRAPPED or (role.chosen is None and rank == len(role.tiers) - 1)


def rank_as_job(record: Mapping[Any, Any], role: Role) -> int:
    return rank_of((key for key, value in record.items() if not is_nested(value)), role)


def wrapping_keys(records: Sequence[Mapping[Any, Any]], role: Role) -> list[Any]:
    """The keys under which records that are no jobs hold one each, such as ``_source``."""
    keys = {
        key: None
        for record in records
        for key, value in islice(record.items(), limits.MAX_COLUMNS)
        if type(value) is dict and rank_as_job(value, role) < NOWHERE
    }
    return list(keys) if keys and all(rank_of(r, role) == NOWHERE for r in records) else []


def _rank_as_columns(data: Mapping[Any, Any], role: Role) -> int:
    """Columns are lists, or else all objects by the row's label, as pandas writes them."""
    labelled = all(isinstance(value, Mapping) for value in data.values())
    columns = (k for k, v in data.items() if labelled or (is_sequence(v) and not is_records(v)))
    return rank_of(columns, role)


def rank_within(value: Any, role: Role, depth: int = _DEEPEST) -> int:
    """How well the best table that is the value, or lies inside it, names the role."""
    if isinstance(value, Mapping):
        members = [item for item in islice(value.values(), limits.MAX_COLUMNS) if is_nested(item)]
        split = value.get("columns")
        ranks = [_rank_as_columns(value, role), rank_of(split if type(split) is list else (), role)]
        if value and all(isinstance(item, Mapping) for item in value.values()):
            by_id = max(rank_as_job(job, role) for job in members[:2])
            ranks += [by_id] if len(value) > 1 or not is_weak(by_id, role) else []
    elif is_records(value):
        records = [item for item in value[:_SAMPLE] if isinstance(item, Mapping)]
        members = list(filter(is_nested, chain.from_iterable(r.values() for r in records)))
        ranks = [rank_as_job(record, role) for record in records]
        ranks += [_WRAPPED] if wrapping_keys(records[:1], role) else []
    elif isinstance(value, list) and len(value) > 1 and isinstance(value[0], list):
        return rank_of(value[0], role)
    else:
        return rank_of(getattr(value, "columns", ()), role)
    if depth and min(ranks):
        ranks += [rank_within(member, role, depth - 1) for member in members[: 10 * _SAMPLE]]
    return min(ranks)


def unnested(data: Mapping[Any, Any], paths: str, outer: str = "") -> Iterator[tuple[str, Any]]:
    """The members. An object that the user's ``paths`` lead into gives its own, as ``start.at``."""
    for key, value in data.items():
        if isinstance(value, Mapping | None) and f"{outer}{key}.".casefold() in paths.casefold():
            yield from unnested(value or {}, paths, f"{outer}{key}.")
        else:
            yield f"{outer}{key}", value


def member_at(name: str, data: object, path: str) -> Any:
    """The value that ``--records`` names."""
    members = dict(unnested(data, path)) if isinstance(data, Mapping) else {}
    if path not in members:
        found = ", ".join(map(excerpt, islice(members, 30))) or "no object"
        raise InputError(f"{name or 'the input'}: no --records {excerpt(path)}; found {found}")
    return members[path]


def member_with_jobs(name: str, data: Mapping[Any, Any], role: Role) -> list[Any]:
    """The key of the member that holds the jobs, or none if the object itself is the table."""
    inner = {key: rank_within(value, role) for key, value in data.items() if is_nested(value)}
    best = min(inner.values(), default=NOWHERE)
    keys = {str(key).strip().lower(): key for key in inner}
    columns, alone = _rank_as_columns(data, role), rank_as_job(data, role)
    ours = [keys[word] for word in _OURS if word in keys]
    is_table = columns < best or (columns == best and not is_weak(columns, role))
    if is_table and not any(is_records(data[key]) for key in ours):
        return [] if any(map(is_sequence, data.values())) else ours[:1]
    customary = [keys[word] for word in _CUSTOMARY if word in keys]
    rivals = [k for k, rank in inner.items() if rank == best or not is_weak(rank, role)]
    if known := ours or [key for key in customary if key in rivals]:
        return known[:1]
    if best == NOWHERE:
        lists = [key for key in inner if is_records(data[key])]
        if not lists and alone == NOWHERE and len(inner) == 1:
            lists = [key for key in inner if type(data[key]) is list and not data[key]]
        return lists if len(lists) == 1 and is_weak(alone, role) else []
    if alone <= 1 and is_weak(best, role):
        return []
    if len(rivals) > 1:
        listed = " and ".join(map(excerpt, rivals[:5]))
        raise InputError(f"{name}: {listed} could each hold the jobs; choose one with --records")
    return rivals


def unread_members(
    name: str, data: Mapping[Any, Any], read: Iterable[object], roles: Sequence[Role]
) -> list[Omission]:
    """The members that are not ``read``. One that may hold jobs, or speak of them, is a doubt."""
    taken = {*read, *_SAID_ELSEWHERE}
    left = {key: value for key, value in data.items() if key not in taken}
    doubtful = {
        key: value
        for key, value in left.items()
        if rank_of([key], roles[0]) < NOWHERE
        or any(role.candidates([str(key)]) for role in roles[1:3])
        or (is_nested(value) and rank_within(value, roles[0]) < NOWHERE)
    }
    # A saved finding says much else about its instance.
    others = {} if "instance" in taken else {k: v for k, v in left.items() if k not in doubtful}
    return omitted(name, doubtful, DOUBT, "records") + omitted(name, others, REMARK)


def omitted(name: str, members: Mapping[Any, Any], gravity: int, *flags: str) -> list[Omission]:
    def rows() -> Iterable[list[str]]:
        for key, value in members.items():
            yield [str(key), value if isinstance(value, str) else excerpt(value, 100)]

    listed = ", ".join(map(excerpt, islice(members, 10))) + ", ..." * (len(members) > 10)
    subject = f"the key {listed} is" if len(members) == 1 else f"the keys {listed} are"
    return [Omission(f"{name}: {subject} not read", gravity, rows, flags)] if members else []
