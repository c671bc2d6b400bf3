"""Files as people save them. Nothing is misread in silence: what is ambiguous is refused or told.

Every source becomes a ``Table`` of text cells (``formats``), and a row that is left out of it is
accounted for (``ledger``). Its columns are found by their headings (``headings``) and parsed
exactly (``values``, ``times``).
"""

from gapsched.files.answer.solutions import read_solution
from gapsched.files.formats.json.documents import read_json
from gapsched.files.instance.instances import read
from gapsched.files.write import check_destination, write_atomically, write_solution

__all__ = [
    "check_destination",
    "read",
    "read_json",
    "read_solution",
    "write_atomically",
    "write_solution",
]
