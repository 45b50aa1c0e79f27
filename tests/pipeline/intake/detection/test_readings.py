"""Synthetic logs are read rightly or asked about, however their columns are named, ordered and padded."""

import random
import tempfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from pipeline.intake.detection.proposals import Inbox, proposals
from pipeline.intake.read_file import read_file
from schemas.settings import Settings
from tests.pipeline.intake.detection.synthetic_logs import (
    DOUBTFUL,
    PLAIN,
    as_csv,
    columns_of,
    failures_in,
    history,
    true_failures,
)

DECOYS = columns_of(
    """Seq=row; No=row; Unnamed: 0=row; Machine status=any:OK/OK/NOK; Equipment available=any:TRUE/FALSE;
    Equipment model=model; Asset class=family; Machine operator=person; Asset criticality=any:A/B/C;
    Unit=any:kg/m/pc; Record type=any:N/N; Type of fuel=any:Diesel/Petrol; Priority=any:Emergency/Planned/Routine;
    Status=any:Scheduled/Completed; Warranty=any:Y/N; Inspected=any:yes/no; Planned start=before; Promised end=later;
    Data prevista=later_day; Created=before; Invoice date=later_day; Last updated=later_iso; Installed=installed;
    In service since=installed; Estimated duration (h)=labour; Labour hours=labour; Hour meter=meter;
    Response time (min)=labour; Hours run=meter; Week=week; Qty=any:1/2/3; Zeta=money; Kappa=later; Omega=person"""
)


def verdict(columns, events):
    """Returns "asks", or whether the reading that needs no question gives the true failures."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "log.csv")).write_text(as_csv(columns, events), encoding="utf-8")
        found = list(proposals(Inbox.read({"log.csv": path}, Settings(), lambda text: None)))
        if any(proposal.is_open for proposal in found):
            return "asks"
        settings = Settings(source=[edit.source for proposal in found for edit in proposal.edits])
        [sheet] = read_file(path, "log.csv", settings, Path(folder)).sheets
        rows = pq.read_table(Path(folder, sheet.rows)).to_pylist() if sheet.table == "events" else []
    return "right" if failures_in(rows) == true_failures(columns, events) else "wrong"


def disguised(seed):
    """A plain log with decoys, in another order, and with up to two headers restyled and one made meaningless."""
    chance = random.Random(seed)
    columns = columns_of(PLAIN[chance.choice(list(PLAIN))])
    taken = {header.casefold() for header, _ in columns}
    columns += [decoy for decoy in chance.sample(DECOYS, chance.randrange(1, 6)) if decoy[0].casefold() not in taken]
    styles = (str.upper, str.lower, lambda header: header.replace(" ", "_"), lambda header: f" {header}:")
    renames = [*chance.sample(styles, 2), *([lambda header: "Xq"] * chance.randrange(2))]
    for rename, index in zip(renames, chance.sample(range(len(columns)), len(renames)), strict=True):
        columns[index] = (rename(columns[index][0]), columns[index][1])
    chance.shuffle(columns)
    return columns


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_log_is_read_with_no_question(name):
    assert verdict(columns_of(PLAIN[name]), history(1)) == "right"


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_log_is_asked_about(name):
    assert verdict(columns_of(DOUBTFUL[name]), history(1)) == "asks"


def test_a_disguised_log_is_never_misread_without_a_question():
    # The later seeds give hard cases: a time of day, a date or a plant under the meaningless header.
    verdicts = {
        seed: verdict(disguised(seed), history(seed))
        for seed in (*range(24), 135, 307, 389, 406, 459, 478, 784, 824, 2253, 3298, 3385, 3461)
    }
    assert [seed for seed, found in verdicts.items() if found == "wrong"] == []
    assert list(verdicts.values()).count("right") > len(verdicts) / 2  # asking every time would pass the line above


@pytest.mark.parametrize(
    ("header", "texts", "taken"),
    [
        ("What happened", ["Bearing seized", "Seal leaking", "Belt snapped"], True),
        ("O que aconteceu", ["Rolamento travado", "Selo vazando", "Correia partida"], True),
        ("Histórico", ["Troca do selo mecânico", "Rolamento do motor travado", "Correia partida na polia"], True),
        ("Serviço Executado", ["Rotor trocado", "Selo trocado", "Correia emendada"], True),
        ("Executado por", ["Ana Silva", "João Souza", "Luís Santos"], False),
        ("Technician", ["Ana Maria da Silva", "João Pedro de Souza", "Luís Carlos dos Santos"], False),
    ],
)
def test_the_description_is_found_by_its_header_or_by_its_sentences(tmp_path, header, texts, taken):
    rows = [f"P-{n % 4},Failure,2024-03-{n + 1:02} 08:00,{1 + n % 5},{texts[n % 3]}" for n in range(24)]
    (path := tmp_path / "log.csv").write_text("\n".join([f"Machine,Type,Start,Hours down,{header}", *rows]), "utf-8")
    found = proposals(Inbox.read({"log.csv": path}, Settings(), lambda text: None))
    settings = Settings(source=[edit.source for proposal in found for edit in proposal.edits])
    [sheet] = read_file(path, "log.csv", settings, tmp_path).sheets
    assert sheet.table == "events"
    assert sheet.headers.get("description") == (header if taken else None)


@pytest.mark.parametrize(("header", "taken"), [("Total $", True), ("Total R$", True), ("Estimated $", False)])
def test_a_sum_of_money_with_no_other_name_is_the_cost(tmp_path, header, taken):
    rows = [f"P-{n % 4},Failure,2024-03-{n + 1:02} 08:00,{1 + n % 5},{900 + 37 * (n * n % 11)}" for n in range(24)]
    (path := tmp_path / "log.csv").write_text("\n".join([f"Machine,Type,Start,Hours down,{header}", *rows]), "utf-8")
    found = proposals(Inbox.read({"log.csv": path}, Settings(), lambda text: None))
    settings = Settings(source=[edit.source for proposal in found for edit in proposal.edits])
    [sheet] = read_file(path, "log.csv", settings, tmp_path).sheets
    assert (sheet.table, sheet.headers.get("cost")) == ("events", header if taken else None)
