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
    """The roles are release, deadline, weight, id and length, in that order."""

    def __init__(
        self,
        source: Any,
        dialect: Dialect,
        roles: Sequence[Role],
        problem: Problem | None,
        has_slack: bool,
        has_slot: bool,
    ) -> None:
        self.roles, self._problem = roles, problem
        self._used = used = {
            "release": True,
            "deadline": not has_slack and (problem is None or problem.uses_deadlines),
            "weight": problem is None or uses_weights(problem),
            "id": True,
            "length": roles[4].chosen is not None if problem is None else problem.preemptive,
        }
        # Unused lengths have no say in where the table is, or in what is wrong with it.
        known = roles if used["length"] else roles[:4]
        table = table_of_jobs(source, dialect, known, has_slot)
        if dialect.skip_missing:
            timed = (role for role in roles if role.name not in ("weight", "id"))
            table = without_missing(table, [role for role in timed if used[role.name]])
        self.table = table = only_jobs(table, dialect, known)
        report(table.omissions)
        self.found = {"length": table.candidates(roles[4])[:1]}
        self.found |= {role.name: self._find(role) for role in known}
        self._give_way()
        for role in *roles[:3], roles[4]:
            self._note(role)
        self.wanted = {
            r.name: [*self.found[r.name]] for r in roles if used[r.name] and self.found[r.name]
        }
        """The columns of each role that is read, less the one that is ``subtracted``."""
        self.numeric = [k for role in known if role.name != "id" for k in self.found[role.name]]
        self.subtracted = {}
        for role in (role for role in roles if role.name in self.wanted):
            for index in self.wanted[role.name] if role.name != "id" else ():
                swf.require_known(table, role.name, index)
            if role.parts(table.header)[-1].is_subtracted:
                self.subtracted[role.name] = self.wanted[role.name].pop()
        if len(self.wanted.get("length", ())) > 1 and "length" not in self.subtracted:
            raise table.error("a length is one column, or two as in --length end-start")

    @property
    def has_spare_lengths(self) -> bool:
        """Whether there are lengths that a problem may ask for later."""
        return self._problem is None and bool(self.found["length"]) and not self._used["length"]

    def sure_length(self) -> int:
        """With no problem named, a heading such as "duration" is not guessed at."""
        (index,) = self._find(LENGTH, strict=True)
        if self._is_guess(LENGTH):
            label = self.table.label(index)
            raise self.table.error(
                f"the column {label} may hold the lengths; name it with --length"
            )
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

    def headings(self, joined: Mapping[str, list[int]]) -> tuple[tuple[str, Any], ...]:
        """The headings or numbers of each role's columns. The times have those ``joined``."""
        names = {
            name: [self.table.header[k] or k + 1 for k in joined.get(name, indexes)]
            for name, indexes in self.wanted.items()
        }
        names |= {
            role.name: [role.chosen or ""] for role in self.roles if role.name in self.subtracted
        }
        return tuple((name, tuple(columns)) for name, columns in names.items())

    def _find(self, role: Role, *, strict: bool = False) -> list[int]:
        strict |= self._used[role.name] and role.name != "id"
        return find_time(self.table, role, required=role.name == "release", strict=strict)

    def _give_way(self) -> None:
        """A column that the user gave one role does not take a second by its heading's synonym."""
        found, length = self.found, self.roles[4]
        is_sole = self._problem and self._used["length"] and len(found["length"]) == 1
        givers = [*self.roles[:4], length] if is_sole else self.roles[:4]
        taken = {k for role in givers if role.chosen is not None for k in found[role.name]}
        for role in self.roles[1:4]:
            last = found[role.name][-1:]
            if role.chosen is None and taken & set(last) and role.rank(self.table.header[last[0]]):
                found[role.name] = []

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
                guess(
                    f"the column {heading} is read as the {name}; see --{name}", name, likely=True
                )
            elif not own and name == "weight" and problem and has_others:
                note = "there is no weight column, so every weight is 1; see --weight"
                guess(note, name, likely=True)
        elif own and name == "deadline" and (problem is None or problem.uses_deadlines):
            remark(f"the deadline column {heading} is not used: --slack replaces it")
        elif problem and own and (name != "length" or role.chosen or own[0] not in taken):
            remark(f"the {name} column {heading} is not used by {problem.name}")
        elif problem and role.chosen is not None:
            remark(f"--{name} is not used by {problem.name}")
