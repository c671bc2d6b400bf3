"""Which rows and columns of a source are read for a problem, with a note on each choice."""

from collections.abc import Mapping, Sequence
from typing import Any

from gapsched.files.columns.times.gathering import find_time
from gapsched.files.formats import swf
from gapsched.files.formats.detection import table_of_jobs
from gapsched.files.instance.doubtful_rows import only_jobs, without_missing
from gapsched.files.notes import guess, remark
from gapsched.files.options import Dialect
from gapsched.files.table.ledger import report
from gapsched.files.table.roles import LENGTH, Role
from gapsched.model import Problem
from gapsched.model.problem import uses_weights


class Selection:
    """The ``table`` of jobs, the columns ``found`` for each role, and those ``wanted`` of them."""

    def __init__(
        self, source: Any, dialect: Dialect, roles: Mapping[str, Role], problem: Problem | None
    ) -> None:
        self.roles, self._problem = roles, problem
        self._used = used = {
            "release": True,
            "deadline": dialect.slack is None and (problem is None or problem.uses_deadlines),
            "weight": problem is None or uses_weights(problem),
            "id": True,
            "length": roles["length"].chosen is not None if problem is None else problem.preemptive,
        }
        # Unused lengths have no say in where the table is, or in what is wrong with it.
        known = [role for name, role in roles.items() if name != "length" or used[name]]
        table = table_of_jobs(source, dialect, known)
        if dialect.skip_missing:
            timed = [roles[name] for name in ("release", "deadline", "length") if used[name]]
            table = without_missing(table, timed)
        self.table = table = only_jobs(table, dialect, known)
        report(table.omissions)

        self.found = {role.name: self._find(role) for role in known}
        self.found.setdefault("length", table.candidates(roles["length"])[:1])
        self._give_way()
        self.numeric = [k for role in known if role.name != "id" for k in self.found[role.name]]
        self.wanted = {name: [*own] for name, own in self.found.items() if own and used[name]}
        self.subtracted: dict[str, int] = {}
        for name in "release", "deadline", "weight", "length":
            self._note(roles[name])
            for index in self.wanted.get(name, ()):
                swf.require_known(table, name, index)
            if name in self.wanted and roles[name].parts(table.header)[-1].is_subtracted:
                self.subtracted[name] = self.wanted[name].pop()

    def sure_length(self) -> int:
        """With no problem named, a heading such as "duration" is not guessed at."""
        (index,) = self._find(LENGTH, strict=True)
        if self._is_guess(LENGTH):
            doubt = f"the column {self.table.label(index)} may hold the lengths"
            raise self.table.error(f"{doubt}; name it with --length")
        swf.require_known(self.table, "length", index)
        return index

    def require_deadlines(self) -> None:
        table, problem = self.table, self._problem
        is_lacking = self._used["deadline"] and "deadline" not in self.wanted
        if problem and is_lacking and len(table.column(self.wanted["release"][0])):
            raise table.error(
                f"no deadline column, and {problem.name} needs one; found "
                f"{table.listed_headings or 'no header'}; give its name with --deadline, "
                "or use --slack"
            )

    def headings(self, name: str, indexes: Sequence[int]) -> tuple[str | int, ...]:
        """A role's columns as the user knows them: by heading, or else by number."""
        if name in self.subtracted:
            return (str(self.roles[name].chosen),)
        return tuple(self.table.header[index] or index + 1 for index in indexes)

    def _find(self, role: Role, *, strict: bool = False) -> list[int]:
        strict |= self._used[role.name] and role.name != "id"
        return find_time(self.table, role, required=role.name == "release", strict=strict)

    def _give_way(self) -> None:
        """A column that the user gave one role does not take a second by its heading's synonym."""
        found = self.found
        given = [name for name, role in self.roles.items() if role.chosen is not None]
        takes_length = self._problem and self._used["length"] and len(found["length"]) == 1
        taken = {k for name in given if name != "length" or takes_length for k in found[name]}
        for name in {"deadline", "weight", "id"}.difference(given):
            last = found[name][-1:]
            if taken & set(last) and self.roles[name].rank(self.table.header[last[0]]):
                found[name] = []

    def _is_guess(self, role: Role) -> bool:
        """Whether the heading might mean something else. In SWF it is ours, and so is sure."""
        heading = self.table.header[self.found[role.name][-1]]
        return role.is_guess(heading) and not swf.is_log(self.table)

    def _note(self, role: Role) -> None:
        name, problem, own = role.name, self._problem, self.found[role.name]
        heading = " + ".join(map(self.table.label, own))
        taken = {k for other, found in self.found.items() if other != "length" for k in found}
        if self._used[name]:
            has_others = any(h for k, h in enumerate(self.table.header) if k not in taken)
            if own and self._is_guess(role):
                guess(f"the column {heading} is read as the {name}", name, likely=True)
            elif not own and name == "weight" and problem and has_others:
                guess("there is no weight column, so every weight is 1", name, likely=True)
        elif own and name == "deadline" and (problem is None or problem.uses_deadlines):
            remark(f"the deadline column {heading} is not used: --slack replaces it")
        elif problem and own and (name != "length" or role.chosen or own[0] not in taken):
            remark(f"the {name} column {heading} is not used by {problem.name}")
        elif problem and role.chosen is not None:
            remark(f"--{name} is not used by {problem.name}")
