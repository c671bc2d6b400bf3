"""What the problems are. The oracles and the checker import nothing else of ``gapsched``."""

from gapsched.model.catalogue import PROBLEMS, find_problem
from gapsched.model.errors import InputError, TooLargeError
from gapsched.model.instance import Instance
from gapsched.model.numbers import Number, Value
from gapsched.model.preparation import prepare
from gapsched.model.problem import Problem
from gapsched.model.question import Question
from gapsched.model.solution import FORMAT, Certificate, Solution

__all__ = [
    "FORMAT",
    "PROBLEMS",
    "Certificate",
    "InputError",
    "Instance",
    "Number",
    "Problem",
    "Question",
    "Solution",
    "TooLargeError",
    "Value",
    "find_problem",
    "prepare",
]
