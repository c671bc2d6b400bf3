"""A column of ids."""

import unicodedata

from gapsched.files.cells.ids import unguarded
from gapsched.files.table.table import Table


def read_ids(table: Table, index: int) -> list[str]:
    """A column of ids. In rows of text, spaces around an id and a guard before it are dropped."""
    cells = table.column(index)
    names = cells.texts()
    if lost := cells.lost_at():
        raise table.error(f"the id is lost: {names[lost[0]]}; see --id", lost[0])
    if table.style != "data":
        joined = "\n" + "\n".join(names)
        if "\0" in joined:
            names = [name.rstrip("\0") for name in names]
        names = (
            unguarded(names) if "\n'" in joined or " '" in joined else list(map(str.strip, names))
        )
    return names if cells.data.isascii() else [unicodedata.normalize("NFC", n) for n in names]
