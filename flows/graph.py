"""A step's declaration, and the order and dependencies that follow from what the steps read and write."""

import importlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from pipeline.run import Run
from schemas.catalog import VIEWS, WORK_TABLES
from schemas.settings import Settings


@dataclass(frozen=True)
class Step:
    """A module with a function `run(run)`, and all that it depends on.

    `reads` and `writes` name views and work tables. `settings` names keys and sections at the top of confia.toml.
    Every step may also warn and refuse.
    """

    name: str
    module: str  # imported only if the step runs
    reads: tuple[str, ...] = ()
    writes: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    essential: bool = False  # if it fails, the run stops and publishes nothing
    tolerant: bool = False  # runs even if a step that it needs has failed
    cached: bool = True  # false if it also depends on the inbox or on earlier runs, or if it writes files
    daily: bool = False  # it uses `run.end_of_today`, so its results hold for one day
    first: bool = False  # it and the steps that it needs go before the rest, whose time then hides its charts' drawing

    @property
    def title(self) -> str:
        """The step's line of progress, in English. It is the id of its translation."""
        return self.name.replace("_", " ").capitalize()

    def __call__(self, run: Run) -> None:
        importlib.import_module(self.module).run(run)


class Graph:
    """Steps in an order in which each comes after every step that writes what it reads."""

    def __init__(self, steps: Sequence[Step]) -> None:
        writers = defaultdict(list)
        for step in steps:
            _check_names(step)
            for view in step.writes:
                writers[view].append(step.name)
        self.needs = {
            step.name: sorted({name for view in stored_views(step.reads) for name in writers[view]} - {step.name})
            for step in steps
        }
        by_name = {step.name: step for step in steps}
        if len(by_name) < len(steps):
            raise ValueError("Two steps have one name")
        # Sorted, so that the order of the declarations cannot change a result.
        order = TopologicalSorter(dict(sorted(self.needs.items()))).static_order()
        first = {step.name for step in steps if step.first}
        first |= self.upstream(first)
        self.steps = [by_name[name] for name in sorted(order, key=lambda name: name not in first)]

    def upstream(self, names: Iterable[str]) -> set[str]:
        """The steps that these steps need, directly or through others."""
        found: set[str] = set()
        waiting = list(names)
        while waiting:
            new = set(self.needs[waiting.pop()]) - found
            found |= new
            waiting += new
        return found


def stored_views(names: Iterable[str]) -> set[str]:
    """The names, with each view that is a query replaced by the views that it reads."""
    found = set()
    for name in names:
        query = VIEWS[name].query if name in VIEWS else ""
        found |= stored_views(re.findall(r"\{schema\}\.(\w+)", query)) if query else {name}
    return found


def _check_names(step: Step) -> None:
    unknown = {*step.reads, *step.writes} - VIEWS.keys() - WORK_TABLES.keys()
    if unknown := unknown | (set(step.settings) - Settings.model_fields.keys()):
        raise ValueError(f"The step {step.name} names {', '.join(sorted(unknown))}, which schemas/ does not declare")
