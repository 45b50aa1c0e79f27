"""Writing files so that a reader, or a run after a crash, finds the old one or the new one and never a part."""

import os
import stat
import time
from pathlib import Path

REPLACE_WAITS_S = (0.2, 0.5, 1.0, 2.0)


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(text, encoding="utf-8")
    flush(partial)
    partial.replace(path)


def put_in_place(source: Path, target: Path, label: str) -> Path:
    """Rename `source` to `target`, and give the name that it got.

    Windows refuses while another program has the target open. After a few tries the file goes beside it, with `label`
    in its name.
    """
    for wait in REPLACE_WAITS_S:
        try:
            if os.name == "nt" and target.exists():
                target.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows does not replace a read-only file either
            return source.replace(target)
        except PermissionError:
            time.sleep(wait)
    return source.replace(target.with_stem(f"{target.stem}-{label}"))
