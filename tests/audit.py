"""Watches every step that a test runs, and fails the test if a step uses something that it has not declared."""

import re
from collections import defaultdict
from functools import cache

from flows.graph import Graph, Step, stored_views
from flows.steps import STEPS
from pipeline.run import REMARKS, Run
from pipeline.warehouse.database import Warehouse, sql_text
from schemas.catalog import VIEWS, WORK_TABLES
from schemas.settings import Settings

_SKIPPED = re.compile(r"--[^\n]*|'(?:[^']|'')*'|\bDISTINCT\s+FROM\b", re.IGNORECASE)
_TOKEN = re.compile(r'[\w."$]+|[(),]')
_LOCAL = re.compile(r"(\w+)(?:\([\w, ]+\))? AS (?:MATERIALIZED )?\(")
_ENDS_FROM = {"SELECT", "WHERE", "GROUP", "ORDER", "WINDOW", "QUALIFY", "HAVING", "LIMIT", "UNION", "EXCEPT", "SET"}
_NEW_WORK_TABLE = re.compile(r"CREATE (?:OR REPLACE )?(?:TABLE|VIEW) work\.(\w+)")
_SETTINGS = frozenset(Settings.model_fields)
_FREE = {*REMARKS, "messages"}


@cache
def tables_read(sql):
    """The names in a statement's FROM and JOIN clauses, without those that it defines itself."""
    sql = _SKIPPED.sub(" ", sql)
    names, in_from, expected = set(), [False], False
    for token in _TOKEN.findall(sql):
        word = token.upper()
        if token == "(":
            in_from.append(False)
        elif token == ")":
            in_from.pop()
        elif word in ("FROM", "JOIN") or word in _ENDS_FROM:
            in_from[-1] = word not in _ENDS_FROM
        elif expected:
            names.add(token.replace('"', ""))
        expected = word in ("FROM", "JOIN") or (token == "," and in_from[-1])
    return frozenset(name.rpartition(".")[2] for name in names - set(_LOCAL.findall(sql)))


class Audit:
    def __init__(self, patch):
        self.used = defaultdict(set)  # by step: (kind, name)
        self._open = []  # the uses of the step and of the loaders in progress
        self._by_loader = {}
        execute, has, load = Warehouse.execute, Warehouse.has, Run.load

        def watched_execute(warehouse, sql, /, **params):
            sql = sql_text(sql)
            result = execute(warehouse, sql, **params)
            if self._open:
                names = (tables_read(sql) & (VIEWS.keys() | WORK_TABLES.keys())) - warehouse._temporary.keys()
                self._note({("reads", name) for name in names} | {("writes", n) for n in _NEW_WORK_TABLE.findall(sql)})
            return result

        def watched_has(warehouse, view):
            if view in warehouse.empty:
                self._note({("reads", view)})
            return has(warehouse, view)

        def watched_load(run, read, reported_by):
            uses = self._by_loader.setdefault((id(run), read), {("after", reported_by)} if reported_by else set())
            self._open.append(uses)
            try:
                return load(run, read, reported_by)
            finally:
                self._open.pop()
                self._note(uses)

        def watched_setting(settings, name):
            if name in _SETTINGS:
                self._note({("settings", name)})
            return object.__getattribute__(settings, name)

        def watched_call(step, run):
            self._open.append(self.used[step.name])
            try:
                call(step, run)
            finally:
                self._open.pop()

        call = Step.__call__
        patch.setattr(Step, "__call__", watched_call)
        patch.setattr(Warehouse, "execute", watched_execute)
        patch.setattr(Warehouse, "has", watched_has)
        patch.setattr(Run, "load", watched_load)
        patch.setattr(Settings, "__getattribute__", watched_setting, raising=False)

    def _note(self, uses):
        if self._open:
            self._open[-1] |= uses

    def undeclared(self, steps=STEPS):
        """A line for each use that the steps do not declare."""
        graph, faults = Graph(steps), []
        for step in steps:
            declared = {
                "reads": {*stored_views(step.reads), *step.reads, *step.writes, *_FREE},
                "writes": set(step.writes),
                "settings": set(step.settings),
                "after": {step.name, *graph.upstream([step.name])},
            }
            if step.name == "scenarios":  # it takes a refused scenario's rows out of every view
                declared["reads"] |= VIEWS.keys()
            faults += [
                f"{step.name} {kind}: {name}" for kind, name in self.used[step.name] if name not in declared[kind]
            ]
        return sorted(faults)
