"""A checksum of the code and data on which a cached result rests."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

_SUFFIXES = (".py", ".sql", ".csv", ".toml")
_LEFT_OUT = {"__pycache__", "examples"}


def source_checksum(folders: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for parent, inner, names in os.walk(folder):
            inner[:] = sorted(set(inner) - _LEFT_OUT)
            for name in sorted(name for name in names if name.endswith(_SUFFIXES)):
                with open(f"{parent}/{name}", "rb", buffering=0) as file:  # noqa: PTH123 (pathlib triples the time)
                    digest.update(file.readall())
    return digest.hexdigest()
