"""Timing a piece of work in a process of its own, so that its peak memory is its own and it can be stopped."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from multiprocessing.connection import Connection
from statistics import median
from typing import Any


@dataclass(frozen=True)
class Measurement:
    seconds: float  # the best of the repeats; the limit, where it was stopped
    peak_mb: float | None = None
    result: Any = None
    finished: bool = True


def measure(label: str, work: Callable[[], Any], repeats: int = 1, limit_s: float | None = None) -> Measurement:
    """Run `work` in a forked process and print a line. What it returns must pickle."""
    measured = _apart(work, repeats, limit_s)
    if measured.finished:
        _print(label, measured)
    else:
        print(f"  {label:<64}stopped after {limit_s:g} s", flush=True)
    return measured


def compare(two: Mapping[str, Callable[[], Any]], rounds: int, repeats: int) -> None:
    """Time two pieces of work by turns, so that a slow spell of the machine falls on both, and print their ratio."""
    pairs = [[_apart(work, repeats, None) for work in two.values()] for _ in range(rounds)]
    for label, times in zip(two, zip(*pairs, strict=True), strict=True):
        _print(label, sorted(times, key=lambda one: one.seconds)[rounds // 2])
    ratios = [ours.seconds / other.seconds for ours, other in pairs]
    print(f"  Median ratio {median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}", flush=True)


def _print(label: str, measured: Measurement) -> None:
    print(f"  {label:<64}{measured.seconds:>10.4g} s{measured.peak_mb:>8,.0f} MB", flush=True)


def _apart(work: Callable[[], Any], repeats: int, limit_s: float | None) -> Measurement:
    receiving, sending = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=_time, args=(work, repeats, sending))
    process.start()
    sending.close()
    if receiving.poll(limit_s):
        measured = receiving.recv()
    else:
        process.kill()
        measured = Measurement(limit_s or 0.0, finished=False)
    process.join()
    return measured


def _time(work: Callable[[], Any], repeats: int, sending: Connection) -> None:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    sending.send(Measurement(min(times), peak / (1e6 if sys.platform == "darwin" else 1e3), result))
