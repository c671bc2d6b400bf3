"""Files as people save them. Nothing is misread in silence: what is ambiguous is refused or told.

Data goes through the folders in this order, and each imports only from those before it:

    source/     bytes: paths, streams, gzip, encodings and limits
    cells/      one value: a number, a date, a unit, a zone (a new date form goes here)
    table/      rows and columns of cells, with their headings
    formats/    each kind of file, as a table (a new file format goes here)
    columns/    a whole column, as numbers, times, durations or ids
    instance/   the columns as jobs
    answer/     the columns as a solution (a new layout of answers goes here)

``options.py`` holds what a user may say about a file, and ``notes.py`` what a reader says back.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gapsched.files.answer.solutions import read_solution as read_solution
    from gapsched.files.formats.json.documents import read_json as read_json
    from gapsched.files.instance.instances import read as read
    from gapsched.files.write import check_destination as check_destination
    from gapsched.files.write import write_atomically as write_atomically
    from gapsched.files.write import write_solution as write_solution
else:
    _MODULES = {
        "read": "instance.instances",
        "read_json": "formats.json.documents",
        "read_solution": "answer.solutions",
        **dict.fromkeys(["check_destination", "write_atomically", "write_solution"], "write"),
    }
    __all__ = sorted(_MODULES)

    def __getattr__(name):
        """Load a name on first use, so that importing one stage loads no later one."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
