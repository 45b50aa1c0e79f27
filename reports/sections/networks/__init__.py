"""Networks and substations: how often supply is lost, where, and because of what."""

from dataclasses import dataclass, replace

from pipeline.run import Run
from reports.content import Block, Figure, Heading, KeyFigures, Paragraph, Section
from reports.language import Translator
from reports.queries import records
from reports.sections.networks import common_causes, details, limits, substations, tables
from reports.sections.networks.picture import picture

DETAILED = 3  # networks that get pages of their own


@dataclass(frozen=True)
class NetworkIndices:
    """A network's system indices in the base scenario. `worst_h` is its worst load point's hours without supply."""

    network: str
    saifi: float | None
    saifi_lower: float | None
    saifi_upper: float | None
    saidi: float | None
    saidi_lower: float | None
    saidi_upper: float | None
    ens_mwh: float | None
    lolc: float | None
    lost_output: float | None
    lost_output_lower: float | None
    lost_output_upper: float | None
    lost_output_value: float | None
    worst_h: float | None
    note: str | None


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("system_indices"):
        return None
    overview = tables.networks(run, t)
    worst = records(NetworkIndices, overview.rows.head(DETAILED))
    several = len(overview.rows) > 1
    blocks: list[Block] = [overview if several else replace(overview, limit=0)]
    for network in worst:
        blocks += [Heading(network.network)] * several + _details(run, t, network)
    causes = common_causes.table(run, t)
    blocks.append(causes)
    comparison, compared = substations.blocks(run, t, with_cut_sets=DETAILED)
    if comparison or len(overview.rows) > DETAILED:
        blocks += tables.of_all_networks(run, t)
    blocks += details.sheets(run, t)
    terms = t(
        "SAIFI and SAIDI are the interruptions and the hours without supply of the mean customer in a year. These are "
        "long-run expectations from the failure rates and the connections, and any one year will differ."
    )
    blocks += [Paragraph(terms, "aside")] * bool(worst) + comparison
    headline = " ".join(
        filter(None, (_headline(run, t, worst[0]) if worst else "", common_causes.finding(causes, t), compared))
    )
    return Section(t("Networks and substations"), blocks, headline)


def _details(run: Run, t: Translator, network: NetworkIndices) -> list[Block]:
    name = network.network
    return [
        KeyFigures(_key_figures(t, network)),
        Paragraph(t.stored(network.note), "aside"),
        tables.weak_components(run, t, name),
        tables.weak_families(run, t, name),
        details.common_mode_share(run, t, name),
        picture(run, t, name, t("One-line diagram of {network}", network=name)),
        tables.cut_sets(run, t, name),
        tables.load_points(run, t, name),
        tables.production(run, t, name),
        details.process_stops(run, t, name),
        *limits.blocks(run, t, name),
        tables.scenarios(run, t, name),
    ]


def _key_figures(t: Translator, network: NetworkIndices) -> list[Figure]:
    def span(column: str) -> str:
        return t.bounded(*(getattr(network, column + end) for end in ("", "_lower", "_upper")))[1]

    figures = [
        (network.saifi, t.number, t("SAIFI (1/year)"), span("saifi")),
        (network.saidi, t.number, t("SAIDI (h/year)"), span("saidi")),
        (network.ens_mwh, t.number, t("Energy not supplied (MWh/year)"), ""),
        (network.lolc, t.money, t("Interruption cost a year"), ""),
        (network.lost_output, t.number, t("Output lost a year"), span("lost_output")),
        (network.lost_output_value, t.money, t("Worth of the output lost"), ""),
    ]
    return [Figure(label, form(value), detail) for value, form, label, detail in figures if value is not None]


def _headline(run: Run, t: Translator, network: NetworkIndices) -> str:
    name = network.network
    if network.lost_output_value is not None:
        loss = t(
            "Outages in “{network}” are expected to cost {money} a year in lost output.",
            network=name,
            money=t.money(network.lost_output_value),
        )
    elif network.saifi is not None and network.saidi is not None:
        loss = t(
            "On the network “{network}”, the average customer can expect {saifi} interruptions and {saidi} h "
            "without supply a year.",
            network=name,
            saifi=t.number(network.saifi),
            saidi=t.number(network.saidi),
        )
    else:
        loss = t(
            "In “{network}” the worst load point can expect {hours} h without supply a year.",
            network=name,
            hours=t.number(network.worst_h),
        )
    weakest = tables.weakest_component(run, name)
    if weakest is None:
        return loss
    contribution = t(
        "The weakest component is {component}, with {share} of {measure}.",
        component=weakest.component_id,
        share=t.percent(weakest.share, 2),
        measure=tables.measure(t, weakest),
    )
    return f"{loss} {contribution}"
