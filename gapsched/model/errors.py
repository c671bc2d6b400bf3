"""The errors that a user can cause."""


class InputError(ValueError):
    """Bad input or usage. The message is one line that names the place and the cause.

    >>> from gapsched import Instance
    >>> try:
    ...     Instance(release=[3], deadline=[1])
    ... except InputError as error:
    ...     print(error)
    job 1: deadline 1 is before release 3
    """


class TooLargeError(InputError):
    """The input is well formed, but past a stated limit or this machine's memory.

    >>> import gapsched, oracles
    >>> far = gapsched.Instance(release=[0, 10**30])
    >>> try:
    ...     oracles.export("min-total-flow", far, format="lp", gaps=0)
    ... except TooLargeError as error:
    ...     print(str(error).split(":")[0])
    min-total-flow cannot be exported
    """


class NoAlgorithm(InputError):
    """The question can be stated, but the table of algorithms has no function for it."""


class DefinitionError(InputError):
    """A function of a user's own problem failed. That is never the fault of a solver."""


class CellError(InputError):
    """A bad value at a position in a column. Whoever knows the column's source names the place."""

    def __init__(self, cause: str, index: int = 0) -> None:
        super().__init__(cause)
        self.index = index
