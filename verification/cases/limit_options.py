"""The limits as a user writes them, read one option at a time."""

from collections.abc import Iterable, Mapping

from gapsched.model import InputError, Number
from gapsched.model.catalogue import PARAMETERS
from gapsched.model.numbers import exact, excerpt
from gapsched.model.parameters import flag_of
from verification.cases.requirements import REQUIREMENTS


def read_names(given: Iterable[str] | str | None) -> frozenset[str]:
    """They may be separated by commas."""
    entries = given if isinstance(given, Iterable | None) else str(given)
    text = entries if isinstance(entries, str) else ",".join(map(str, entries or ()))
    return frozenset(text.replace(",", " ").split())


def read_requirements(require: Iterable[str] | str | None) -> frozenset[str]:
    names = read_names(require)
    if unknown := sorted(names - REQUIREMENTS.keys()):
        raise InputError(f"--require {excerpt(unknown[0])} is not one of {', '.join(REQUIREMENTS)}")
    return names


def read_bound(name: str, given: object) -> int:
    signed = name.endswith("_time")
    try:
        value = exact(given)
    except InputError as error:
        raise InputError(f"{flag_of(name)}: {error}") from None
    if not isinstance(value, int) or (value < 0 and not signed):
        kind = "a whole number" if signed else "a whole number, 0 or more"
        raise InputError(f"{flag_of(name)} must be {kind}, not {excerpt(given)}")
    return value


def option_of(name: str) -> str:
    return flag_of(name) if name in PARAMETERS else f"--set {name}"


def read_fixed(named: Mapping[str, object], keywords: Mapping[str, object]) -> dict[str, Number]:
    """Only the problem can say more of a named value than that it is a number."""
    values = {name: PARAMETERS[name].read("", keywords) for name in keywords}
    for name, given in named.items():
        try:
            if given is not None and values.setdefault(name, exact(given)) != exact(given):
                raise InputError("it is given two values")
        except InputError as error:
            raise InputError(f"{option_of(name)}: {error}") from None
    return values
