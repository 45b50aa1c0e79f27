"""The step that gives each distinct description its component, failure mode, activity and position."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pyarrow as pa

from pipeline.engines.arrays import BoolArray, IntArray, NameArray
from pipeline.engines.texts.reading import Reader
from pipeline.engines.texts.vocabulary import ACTIVITY, COMPONENT, MODE, NONE
from pipeline.estimates.coding.labels import Names
from pipeline.estimates.coding.site_codes import SiteCodes, learn
from pipeline.estimates.coding.word_list import word_list
from pipeline.estimates.queries import SQL
from pipeline.run import Run
from schemas.messages import say

BATCH = 100_000  # texts coded at once
SAMPLE = 20_000  # the commonest texts, which settle the language and the names


def run(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.script(SQL / "coding" / "texts.sql", read_texts=run.settings.work_orders.read_texts)
    site_labels = warehouse.frame("FROM site_labels")
    if not warehouse.has("distinct_texts") and (site_labels["field"] == MODE).all():  # nothing for the word list
        warehouse.write("typed_labels", site_labels[["field", "typed", "label"]])
        return
    sample = warehouse.frame(f"FROM distinct_texts ORDER BY rows DESC, hash(description) LIMIT {SAMPLE}")
    texts = pa.array(sample["description"].tolist(), pa.string())
    reader = Reader(word_list(warehouse.frame("FROM word_list ORDER BY phrase")), texts)
    found = reader.read(reader.tokenize(texts))
    names = Names(reader, site_labels, found, sample["rows"].to_numpy())
    warehouse.write("typed_labels", names.typed_labels)

    models = {}
    for field in site_labels.loc[site_labels["rows"] > 0, "field"].unique():
        lacking = sample[f"lacks_{field}"].fillna(False).to_numpy(bool)
        if warehouse.value(f"SELECT bool_or(lacks_{field}) FROM distinct_texts"):
            run.progress(say("Learning the site's codes"))
            if model := learn(run, reader, field, found.terms[field][lacking]):
                models[field] = model
                accuracy = pd.DataFrame([asdict(model.classifier.accuracy) | {"field": field}])
                warehouse.execute("INSERT INTO work.coding_accuracy BY NAME FROM measured", measured=accuracy)
    _code_texts(run, reader, names, models)


def _code_texts(run: Run, reader: Reader, names: Names, models: dict[str, SiteCodes]) -> None:
    """The labels are gathered in the database batch by batch, so that memory does not grow with the log."""
    warehouse = run.warehouse
    warehouse.execute("CREATE TEMP TABLE coded AS FROM coded_texts LIMIT 0")
    first, last = warehouse.execute("SELECT min(rowid), max(rowid) FROM distinct_texts").fetchall()[0]
    for start in range(first, last + 1, BATCH) if first is not None else ():
        batch = warehouse.connection.sql(
            f"SELECT description FROM distinct_texts WHERE rowid BETWEEN {start} AND {start + BATCH - 1}"
        ).to_arrow_table()
        labelled = _labelled(batch["description"].combine_chunks(), reader, names, models)
        warehouse.execute(
            "INSERT INTO coded BY NAME FROM labelled WHERE coalesce(component, failure_mode, activity) NOTNULL",
            labelled=labelled,
        )
    warehouse.write("coded_texts", "FROM coded")


def _labelled(texts: pa.Array, reader: Reader, names: Names, models: dict[str, SiteCodes]) -> pa.Table:
    """The site's own words come first, then its learned codes, then the shipped words."""
    tokens = reader.tokenize(texts)
    reading = reader.read(tokens)
    columns = {
        "description": texts,
        "position": names.positions(reading.positions),
        "named_component": _take(names.of_terms, reading.terms[COMPONENT]),
        "named_kind": _take(reader.kinds, reading.terms[COMPONENT]),
    }
    for field in (COMPONENT, MODE, ACTIVITY):
        terms, choices = reading.terms[field], names.of_terms
        listed: BoolArray = terms != NONE
        learned = np.zeros(len(terms), bool)
        if model := models.get(field):
            listed &= reader.is_own[terms] | model.novel[terms]
            codes = model.predict(tokens, terms)
            learned = ~listed & (codes != NONE)
            terms = np.where(listed, terms, np.where(learned, len(choices) + codes, NONE))
            choices = np.concatenate([choices, model.codes])
        columns[field] = _take(choices, terms)
        columns[f"{field}_origin"] = _take(np.array([None, "word list", "learned"]), listed + 2 * learned)
    return pa.table(columns)


def _take(names: NameArray, indices: IntArray) -> pa.Array:
    """An index of NONE takes the last name."""
    return pa.array([name or None for name in names], pa.string()).take(indices % len(names))
