"""One question to put to a solver, with its jobs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gapsched.model import InputError, Instance, Number, Problem, Question, find_problem, prepare
from gapsched.model.definition import Definition, spec_of
from gapsched.model.numbers import excerpt, to_json


@dataclass(frozen=True)
class Case:
    """A question, and an instance that is prepared for its problem."""

    question: Question
    instance: Instance

    @classmethod
    def of(cls, problem: str | Problem, instance: Instance, **parameters: object) -> "Case":
        """Check the input and prepare the instance."""
        question = Question.of(problem, parameters)
        return cls(question, prepare(question.problem, instance))

    @classmethod
    def from_json(cls, document: Mapping[str, Any], problem: Problem | None = None) -> "Case":
        """The inverse of ``to_json``. A user's own problem must be given, and is never loaded."""
        name, parameters = document.get("problem", ""), document.get("parameters", {})
        if not isinstance(parameters, Mapping):
            raise InputError('"parameters" must be an object')
        if problem is None or problem.name != name:
            if "definition" in document:
                raise InputError(
                    f"the problem {excerpt(name)} is defined in "
                    f"{excerpt(document['definition'], 200)}, which is run only if you give it, "
                    "as --problem or problem="
                )
            problem = find_problem(name)
        jobs = prepare(problem, Instance.from_json(document.get("instance", {})))
        return cls(Question.of(problem, parameters), jobs)

    @property
    def problem(self) -> Problem:
        return self.question.problem

    @property
    def name(self) -> str:
        return self.problem.name

    @property
    def parameters(self) -> dict[str, Any]:
        """The problem's own parameters and the rules, as keyword arguments."""
        return self.question.parameters

    @property
    def parameter(self) -> Number | None:
        """The first of the problem's own parameters, if it has any."""
        return next(iter(self.question.own.values()), None)

    def to_json(self) -> dict[str, Any]:
        is_defined = isinstance(self.problem, Definition)
        return {
            "problem": self.name,
            **({"definition": spec_of(self.problem)} if is_defined else {}),
            "parameters": {name: to_json(value) for name, value in self.parameters.items()},
            "instance": self.instance.to_json(),
        }
