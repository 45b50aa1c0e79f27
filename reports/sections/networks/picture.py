"""A studied network as a one-line diagram."""

from pipeline.run import Run
from reports.content import Chart
from reports.diagram.circuit import Circuit, Part
from reports.diagram.one_line import one_line
from reports.language import Translator
from reports.sections.networks.tables import measure


def picture(run: Run, t: Translator, network: str, title: str) -> Chart:
    base = "scenario = 'base' AND network = $network"
    parts = run.warehouse.execute(
        f"""SELECT component_id, part.kind, from_node, CASE WHEN part.kind NOT IN ('source', 'bus') THEN to_node END,
                   coalesce(share, 0), coalesce(normally_open, false), coalesce(out_of_service, false)
            FROM network_components part LEFT JOIN weak_components USING (network, scenario, component_id)
            WHERE {base} ORDER BY component_id""",
        network=network,
    ).fetchall()
    loads = run.warehouse.execute(
        f"SELECT load_point, node FROM load_point_indices WHERE {base} ORDER BY unavailability_h DESC, load_point",
        network=network,
    ).fetchall()
    diagram = one_line(t, Circuit(tuple(Part(*row) for row in parts), tuple(loads)))
    weakest = run.warehouse.frame(f"FROM weak_components WHERE {base} ORDER BY rank LIMIT 1", network=network)
    caption = t("Colours and percentages give each component's share of {measure}.", measure=measure(t, weakest))
    if not diagram.whole:
        caption += " " + t(
            "The network has {count} components, so only the worst and the ways to them are drawn.", count=len(parts)
        )
    return Chart(title, diagram.svg, caption, wide=True)
