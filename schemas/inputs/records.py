"""The asset register and the event log."""

from schemas.declaration import Column, Kind, Table

ASSET_ID = Column(
    "asset_id",
    Kind.ID,
    "The asset's tag or number",
    required=True,
    aliases=("asset", "equipment", "tag", "unit", "ativo", "equipamento", "unidade", "código"),
)

FAMILY = Column(
    "family",
    Kind.ID,
    "The group of like assets that share a failure rate",
    required=True,
    aliases=("class", "asset type", "equipment type", "família", "classe", "tipo de equipamento"),
)

EVENT_TYPES = {
    "failure": ("forced", "breakdown", "corrective", "falha", "forçada", "corretiva"),
    "start_failure": ("failed start", "falha na partida", "falha de partida"),
    "planned": ("scheduled", "preventive", "test", "programada", "preventiva", "teste"),
    "reserve": ("standby", "reserva"),
    "running": ("in service", "em operação"),
    "start": ("partida",),
    "false_trip": ("atuação indevida",),
    "refusal": ("failure to trip", "recusa"),
}

ASSETS = Table(
    "assets",
    "The asset register. Other columns are kept as strata",
    (
        ASSET_ID,
        FAMILY,
        Column(
            "commissioned",
            Kind.TIME,
            "When the asset entered service",
            aliases=("installed", "in service date", "entrada em operação", "comissionamento", "data de instalação"),
        ),
        Column(
            "retired",
            Kind.TIME,
            "When the asset left service",
            aliases=("decommissioned", "desativação", "data de baixa"),
        ),
        Column(
            "capacity_mw", Kind.NUMBER, "Rated output", "MW", aliases=("capacity", "capacidade", "potência"), at_least=0
        ),
        Column(
            "length_km",
            Kind.NUMBER,
            "Length of a line or cable",
            "km",
            aliases=("length", "comprimento", "extensão"),
            at_least=0,
        ),
        Column("voltage_kv", Kind.NUMBER, "Rated voltage", "kV", aliases=("voltage", "tensão"), at_least=0),
        Column("region", Kind.TEXT, "Where the asset stands", aliases=("região", "regional")),
        Column("strata", Kind.LABELS, "The sheet's other columns, by header", derived=True),
    ),
    key=("asset_id",),
)

EVENTS = Table(
    "events",
    "The log: failures, planned work and changes of state",
    (
        ASSET_ID,
        Column(
            "event_type",
            Kind.CODE,
            "What happened",
            required=True,
            aliases=("type", "tipo", "tipo de evento", "evento"),
            codes=EVENT_TYPES,
        ),
        Column(
            "start",
            Kind.TIME,
            "When it began; an end and a duration can stand in for it",
            required=True,
            aliases=("início", "data de início"),
        ),
        Column("end", Kind.TIME, "When it ended; blank if that is unknown", aliases=("fim", "término", "data de fim")),
        Column("duration_h", Kind.HOURS, "How long it lasted", "h", aliases=("duration", "duração"), at_least=0),
        Column(
            "event_id",
            Kind.ID,
            "The record's number; a newer file's rows with this number replace an older file's",
            aliases=("número do evento", "ocorrência"),
        ),
        Column("failure_mode", Kind.TEXT, "How the asset failed", aliases=("mode", "modo de falha")),
        Column("cause", Kind.TEXT, "Why it happened", aliases=("causa",)),
        Column("description", Kind.TEXT, "Free text", aliases=("descrição", "observação")),
        Column(
            "available_mw",
            Kind.NUMBER,
            "Capacity left during a derating",
            "MW",
            aliases=("potência disponível",),
            at_least=0,
        ),
        Column(
            "unavailable_mw",
            Kind.NUMBER,
            "Capacity lost during a derating",
            "MW",
            aliases=("potência indisponível",),
            at_least=0,
        ),
        Column(
            "capacity_mw",
            Kind.NUMBER,
            "Rated output, where the register does not give it",
            "MW",
            aliases=("capacity", "capacidade"),
            at_least=0,
        ),
        Column("family", Kind.ID, "The asset's family, where there is no register", aliases=("família",)),
        Column(
            "customers",
            Kind.INTEGER,
            "Customers interrupted",
            "customers",
            aliases=("clientes", "consumidores"),
            at_least=0,
        ),
        Column(
            "repairable_on_site",
            Kind.BOOLEAN,
            "Whether the failure was mended without a spare",
            aliases=("reparável no local", "reparo no local"),
        ),
        Column(
            "end_kind",
            Kind.TEXT,
            "Where the end comes from: given, unknown, open (still out) or next (the asset's next row)",
            derived=True,
        ),
        Column(
            "lost_share",
            Kind.SHARE,
            "Share of capacity lost: 1 for a full outage, less for a derating; null for other types",
            "fraction",
            derived=True,
        ),
    ),
)
