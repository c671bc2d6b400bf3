"""What a solver claims to handle. Generated, related and shrunk cases all stay inside it."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from gapsched.algorithms.registry import has_algorithm
from gapsched.model import InputError, Number, Problem, Question, metrics
from gapsched.model.catalogue import PARAMETERS
from gapsched.model.keywords import Amount, Parameters
from gapsched.model.parameters import Parameter, flag_of
from gapsched.model.problem import known_parameters, uses_weights
from gapsched.model.question import why_not_taken
from verification.cases.drafts import Draft, distance
from verification.cases.limit_options import (
    option_of,
    read_bound,
    read_fixed,
    read_names,
    read_requirements,
)
from verification.cases.ranges import Range
from verification.cases.reach import jobs_to_feel, most_proved_jobs
from verification.cases.requirements import REQUIREMENTS
from verification.checker.case import Case

LARGEST_TIME: int = 2**62
"""No generated time is further from 0, unless a limit is, or a length is past 64 bits."""

MOST_JOBS = 200_000
"""No case is generated with more."""

# With no last time, there is room for this many jobs of the least length, however great.
_ROOM_FOR_JOBS = 50

_AMOUNTS = ("jobs", "time", "weight", "length", "parameter")
BOUNDS = tuple(f"{end}_{name}" for name in _AMOUNTS for end in ("min", "max"))


class FurtherLimits(Parameters, total=False):
    """The limits as keywords, but for ``require``, ``max_jobs`` and ``max_time``."""

    min_jobs: Amount | None
    min_time: Amount | None
    min_weight: Amount | None
    max_weight: Amount | None
    min_length: Amount | None
    max_length: Amount | None
    min_parameter: Amount | None
    max_parameter: Amount | None


@dataclass(frozen=True)
class Limits:
    """Each field but the last two is the flag of that name, or ``None`` if it was not given."""

    require: frozenset[str] = frozenset()
    min_jobs: int | None = None
    max_jobs: int | None = None
    min_time: int | None = None
    max_time: int | None = None
    min_weight: int | None = None
    max_weight: int | None = None
    min_length: int | None = None
    max_length: int | None = None
    min_parameter: int | None = None
    max_parameter: int | None = None
    fixed: tuple[tuple[str, Number], ...] = ()
    """The parameters and rules that have the same value in every case."""
    rules: tuple[str, ...] = ()
    """The rules whose value is drawn for each case."""

    @classmethod
    def of(
        cls,
        require: Iterable[str] | str | None = (),
        rules: Iterable[str] | str | None = (),
        fixed: Mapping[str, object] | None = None,
        **given: object,
    ) -> "Limits":
        """Read the options: any of ``BOUNDS``, the rules to draw, and the values to fix.

        Those are keywords, or entries of ``fixed``, which may name a defined problem's own.
        """
        if unknown := sorted(given.keys() - {*BOUNDS, *PARAMETERS}):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
        given = {name: value for name, value in given.items() if value is not None}
        bounds: Any = {name: read_bound(name, given.pop(name)) for name in BOUNDS if name in given}
        values = read_fixed(fixed or {}, given)
        drawn = {name.replace("-", "_") for name in read_names(rules)} - values.keys()
        return cls(
            read_requirements(require),
            **bounds,
            fixed=tuple(sorted(values.items())),
            rules=tuple(sorted(drawn)),
        )

    def __post_init__(self) -> None:
        first, last = self.time_range
        if first > last:
            default = "; --min-time is minus --max-time unless given" * (self.min_time is None)
            raise self._contradiction(f"no time is at least {first} and at most {last}{default}")
        for name in "jobs", "weight", "length", "parameter":
            least, most = getattr(self, f"min_{name}"), getattr(self, f"max_{name}")
            if None not in (least, most) and least > most:
                raise self._contradiction(f"--min-{name} is above --max-{name}")
        if "unweighted" in self.require and not Range(self.min_weight, self.max_weight).holds(1):
            raise self._contradiction("unweighted jobs have the weight 1")
        if {"distinct", "same-release"} <= self.require and self.max_jobs not in (0, 1):
            raise self._contradiction("no two jobs have distinct releases and the same one")
        for name, value in self.fixed:
            if not Range(self.min_parameter, self.max_parameter).holds(value):
                raise self._contradiction(f"{option_of(name)} is outside the range of parameters")
            if "integer" in self.require and value.denominator != 1:
                raise self._contradiction(f"{option_of(name)} is not an integer")

    @property
    def names(self) -> list[str]:
        """The parameters and rules that every case has, whether fixed or drawn."""
        return [*dict(self.fixed), *self.rules]

    def suits(self, problem: Problem) -> bool:
        """Whether the problem takes them all together."""
        return not why_not_taken(problem, self.names)

    def require_possible(self, problem: Problem) -> None:
        """Refuse limits that the generators could not be sure to keep for the problem."""
        if conflict := why_not_taken(problem, self.names):
            raise InputError(conflict)
        for name, value in self.fixed:
            known_parameters(problem)[name].read(problem.name, {name: value})
        for parameter in self.question(problem).settings:
            least, most = self.values(parameter)
            is_empty = least is not None and most is not None and least > most
            if is_empty or (parameter.choices and not self.choices(parameter)):
                raise self._contradiction(f"they leave no value for {parameter.name}")
        least, most = self.fewest_jobs(problem), self.most_jobs(problem)
        if least == math.inf:
            raise self._contradiction(f"jobs of weight 0 never meet the bound of {problem.name}")
        if least > MOST_JOBS:
            raise InputError(
                f"with {' '.join(self.flags)}, a case of {problem.name} needs {least:,} jobs, "
                f"and none is generated with more than {MOST_JOBS:,}"
            )
        if max(least, self.max_jobs != 0) > most:
            wanted = max(least, 1)
            raise self._contradiction(
                f"they leave {problem.name} room for {most:,} jobs, not for {wanted:,}"
            )

    def idle(self, problems: Sequence[Problem]) -> list[str]:
        """A note on each limit that cases of these problems will not go up to."""
        applies = {
            "weight": any(map(uses_weights, problems)),
            "length": any(problem.preemptive for problem in problems),
            "parameter": any(self.question(problem).values for problem in problems),
        }
        notes = [
            f"{flag_of(name)} is not used: the cases have no {name[4:]}"
            for name in BOUNDS
            if getattr(self, name) is not None and not applies.get(name[4:], True)
        ]
        if (self.max_jobs or 0) > MOST_JOBS:
            notes.append(f"--max-jobs is not reached: no case has more than {MOST_JOBS:,} jobs")
        questions = (self.question(problem) for problem in problems)
        small = (question for question in questions if not has_algorithm(question))
        return list(dict.fromkeys([*notes, *chain.from_iterable(map(self._beyond_proof, small))]))

    def _beyond_proof(self, question: Question) -> Iterator[str]:
        most = max(most_proved_jobs(question), self.min_jobs or 0)
        why = f"cases that are to be proved have at most {most:,} jobs"
        if (self.max_jobs or 0) > most:
            yield f"--max-jobs is reached only with --reference: {why}"
        for rule, value in question.rules.items():
            if self.is_fixed(rule) and jobs_to_feel(rule, value) > most:
                yield f"{rule.flag} {value} is hardly tested: {why}; --with draws smaller values"

    def _contradiction(self, how: str) -> InputError:
        return InputError(f"the limits {' '.join(self.flags)} contradict each other: {how}")

    @property
    def flags(self) -> list[str]:
        """The same limits on a command line."""
        given = {
            "require": ",".join(sorted(self.require)) or None,
            **{name: getattr(self, name) for name in BOUNDS},
            "with": ",".join(self.rules).replace("_", "-") or None,
        }
        pairs = [(flag_of(name), str(value)) for name, value in given.items() if value is not None]
        pairs += [
            (flag_of(name), str(value)) if name in PARAMETERS else ("--set", f"{name}={value}")
            for name, value in self.fixed
        ]
        return [word for pair in pairs for word in pair]

    @property
    def times(self) -> Range:
        """What the flags say of time."""
        last = self.max_time
        first = -last if self.min_time is None and last is not None else self.min_time
        return Range(max(first or 0, 0) if "nonnegative" in self.require else first, last)

    @property
    def time_range(self) -> tuple[int, int]:
        """The first and last time that a generated case may use."""
        first, last = self.times
        first = -LARGEST_TIME if first is None else int(first)
        work = (self.min_length or 0) * max(self.min_jobs or 0, _ROOM_FOR_JOBS)
        return first, max(LARGEST_TIME, 2 * first, 2 * work) if last is None else int(last)

    @property
    def weights(self) -> Range:
        if "unweighted" in self.require:
            return Range(1, 1)
        return Range(self.min_weight, self.max_weight)

    @property
    def lengths(self) -> Range:
        return Range(self.min_length, self.max_length)

    @property
    def length_range(self) -> Range:
        """The lengths that a generated case may use. Whoever caps the times caps these too."""
        if self.max_time is None:
            return self.lengths
        first, last = self.time_range
        return Range(self.min_length, self.lengths.nearest(last - first + 1))

    def question(self, problem: Problem) -> Question:
        """What each case of the problem asks. A value that is not fixed is yet to be drawn."""
        known, names = known_parameters(problem).values(), self.names
        taken = (p.name for p in known if p in problem.needs or p.name in names)
        return self.reopened(Question(problem, tuple((name, 0) for name in taken)))

    def reopened(self, question: Question) -> Question:
        """The same parameters and rules, each with the least value that it may have."""
        values = ((p.name, self.values(p).least or 0) for p in question.settings)
        return Question(question.problem, tuple(values))

    def values(self, parameter: Parameter) -> Range:
        """Those that a parameter or a rule may have."""
        if (value := dict(self.fixed).get(parameter.name)) is not None:
            return Range(value, value)
        floors = [floor for floor in (self.min_parameter, parameter.least) if floor is not None]
        return Range(max(floors, default=None), self.max_parameter)

    def is_fixed(self, parameter: Parameter) -> bool:
        least, most = self.values(parameter)
        return most is not None and least == most

    def choices(self, parameter: Parameter) -> Sequence[Number]:
        """Those that it lists and may have, in order. A fixed value need not be listed."""
        if (value := dict(self.fixed).get(parameter.name)) is not None:
            return [value]
        return _choices(parameter, self.values(parameter), whole="integer" in self.require)

    def nearest_value(self, parameter: Parameter, value: Number) -> Number:
        if not parameter.choices:
            return self.values(parameter).nearest(value)
        choices = self.choices(parameter)
        above = bisect_left(choices, value)
        return min(choices[max(above - 1, 0) : above + 1], key=partial(distance, value))

    def own_bound(self, problem: Problem, scale: str) -> tuple[Parameter | None, Range]:
        """The bound on that scale that the problem needs, if any, and its range."""
        bound = next((p for p in problem.needs if p.metric and p.scale == scale), None)
        return bound, Range(None, None) if bound is None else self.values(bound)

    def fewest_jobs(self, problem: Problem) -> Any:
        """How many jobs an admitted case must have. It is ``math.inf`` if no number will do."""
        least, floor = self.min_jobs or 0, self.own_bound(problem, "weight")[1].least
        if "feasible" not in self.require or not floor:
            return least
        if (heaviest := self.weights.most) == 0:
            return math.inf
        return max(least, math.ceil(Fraction(floor) / (heaviest or floor)))

    def most_jobs(self, problem: Problem) -> Any:
        """How many jobs an admitted case can have. It is ``math.inf`` if there is no end."""
        first, last = self.time_range
        most: list[float] = [] if self.max_jobs is None else [self.max_jobs]
        dense = problem.continuous and "integer" not in self.require and first < last
        if "distinct" in self.require and not dense:
            most.append(last - first + 1)
        if "feasible" in self.require:
            most.append(self._most_feasible_jobs(problem))
        return min(most, default=math.inf)

    def _most_feasible_jobs(self, problem: Problem) -> float:
        first, last = self.time_range
        per_slot = self.question(problem).jobs_per_slot
        if problem.continuous:
            has_no_point = self.own_bound(problem, "blocks")[1].most == 0
            return 0 if has_no_point and not problem.partial else math.inf
        if problem.preemptive:
            return (last - first + 1) // self.min_length * per_slot if self.min_length else math.inf
        if problem.uses_deadlines:
            return (last - first + 1) * per_slot
        bound, (_, most) = self.own_bound(problem, "flow")
        if bound is None or most is None:
            return math.inf
        # One job to each release before the last, where k more wait for 0, 1, ..., k - 1.
        wait = math.floor(most)
        is_total = bound.metric == metrics.TOTAL_FLOW
        queue = (1 + math.isqrt(1 + 8 * wait)) // 2 if is_total else wait + 1
        return queue if "same-release" in self.require else last - first + queue

    def admits(self, case: Case | Draft) -> bool:
        """Whether the case keeps every limit."""
        if self == _NONE:
            return True
        draft = Draft.of(case) if isinstance(case, Case) else case
        problem, jobs = draft.problem, draft.jobs
        return (
            Range(self.min_jobs, self.max_jobs).holds(len(jobs))
            and (not jobs or self.times.holds(draft.first, draft.last))
            and (not uses_weights(problem) or self.weights.holds(*{job.weight for job in jobs}))
            and (not problem.preemptive or self.lengths.holds(*{job.length for job in jobs}))
            and all(self.values(p).holds(value) for p, value in draft.settings.items())
            and all(test(draft) for name, test in REQUIREMENTS.items() if name in self.require)
        )

    def arranged(self, draft: Draft) -> Draft:
        """The same jobs, sorted if that is required."""
        return draft.in_order() if "sorted" in self.require else draft

    def nearest(self, draft: Draft) -> Draft:
        """The draft arranged, slid into the range of times, and with its other numbers in range."""
        settings = draft.settings
        if (values := {p: self.nearest_value(p, v) for p, v in settings.items()}) != settings:
            draft = draft.with_values(values)
        if self == _NONE:
            return draft
        draft = draft.shifted(self.times.nearest(draft.last) - draft.last)
        draft = draft.shifted(self.times.nearest(draft.first) - draft.first)
        if uses_weights(draft.problem) and self.weights != (None, None):
            draft = draft.reweighed(self.weights.nearest)
        if draft.problem.preemptive:
            draft = draft.with_lengths(self.length_range.nearest)
        return self.arranged(draft)


_NONE = Limits()


@lru_cache(maxsize=64)
def _choices(parameter: Parameter, allowed: Range, *, whole: bool) -> list[Number]:
    inside = filter(allowed.holds, parameter.choices)
    return [value for value in inside if not whole or value.denominator == 1]
