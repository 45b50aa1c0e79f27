"""Runs the benchmarks named, or all of them, each in a process of its own."""

import os
import platform
import subprocess
import sys
from pathlib import Path

sources = sorted(path for path in Path(__file__).parent.glob("[a-z]*.py"))
names = sys.argv[1:] or [path.stem for path in sources if '__name__ == "__main__"' in path.read_text(encoding="utf-8")]
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
failed = []
for name in names:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
        failed.append(name)
sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
