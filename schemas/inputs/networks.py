"""Network components and load points."""

from schemas.declaration import Column, Kind, Table

NETWORK = Column("network", Kind.ID, "The network", required=True, aliases=("rede",))

KINDS = {
    "source": ("fonte",),
    "bus": ("busbar", "barra", "barramento"),
    "line": ("linha",),
    "cable": ("cabo",),
    "transformer": ("transformador",),
    "breaker": ("disjuntor",),
    "fuse": ("fusível",),
    "disconnector": ("seccionadora",),
    "other": ("outro",),
}

COMPONENTS = Table(
    "components",
    "The parts of each network",
    (
        NETWORK,
        Column("component_id", Kind.ID, "The component's tag", required=True, aliases=("component", "componente")),
        Column("kind", Kind.CODE, "What the component is", required=True, aliases=("tipo",), codes=KINDS),
        Column(
            "from_node",
            Kind.ID,
            "The node that it sits on or starts from",
            required=True,
            aliases=("from", "de", "nó de origem"),
        ),
        Column("to_node", Kind.ID, "The node that it ends at", aliases=("to", "para", "nó de destino")),
        Column("family", Kind.ID, "The family whose records fill in blank figures", aliases=("família",)),
        Column(
            "length_km", Kind.NUMBER, "Length of a line or cable", "km", aliases=("length", "comprimento"), at_least=0
        ),
        Column(
            "normally_open",
            Kind.BOOLEAN,
            "Whether the device is open in normal service",
            aliases=("normalmente aberto",),
        ),
        Column("out_of_service", Kind.BOOLEAN, "Whether the component is left out", aliases=("fora de serviço",)),
        Column(
            "active_per_year",
            Kind.NUMBER,
            "Rate of failures that trip protection",
            "1/year",
            aliases=("taxa de falha ativa",),
            at_least=0,
        ),
        Column(
            "passive_per_year",
            Kind.NUMBER,
            "Rate of failures that only take the component out",
            "1/year",
            aliases=("taxa de falha passiva",),
            at_least=0,
        ),
        Column("repair_h", Kind.HOURS, "Mean repair time", "h", aliases=("tempo de reparo",), at_least=0),
        Column(
            "active_repair_h",
            Kind.HOURS,
            "Mean repair time after an active failure",
            "h",
            aliases=("tempo de reparo ativo",),
            at_least=0,
        ),
        Column(
            "switching_h",
            Kind.HOURS,
            "Time to isolate the component, or to close it if it is open",
            "h",
            aliases=("tempo de manobra",),
            at_least=0,
        ),
        Column(
            "maintenance_per_year",
            Kind.NUMBER,
            "Rate of planned outages",
            "1/year",
            aliases=("manutenções por ano",),
            at_least=0,
        ),
        Column(
            "maintenance_h",
            Kind.HOURS,
            "Mean length of a planned outage",
            "h",
            aliases=("duração da manutenção",),
            at_least=0,
        ),
        Column(
            "stuck_probability",
            Kind.SHARE,
            "Chance that a breaker fails to open",
            "probability",
            aliases=("probabilidade de recusa",),
            at_least=0,
            at_most=1,
        ),
        Column(
            "availability",
            Kind.SHARE,
            "Share of the time working, where rates are unknown",
            "probability",
            aliases=("disponibilidade",),
            at_least=0,
            at_most=1,
        ),
        Column(
            "capacity_mw",
            Kind.NUMBER,
            "The most that it can supply or carry",
            "MW",
            aliases=("capacity", "capacidade"),
            at_least=0,
        ),
        Column("needs_node", Kind.ID, "A source runs only while this node is supplied", aliases=("nó auxiliar",)),
    ),
)

LOAD_POINTS = Table(
    "load_points",
    "The places that each network supplies",
    (
        NETWORK,
        Column("load_point", Kind.ID, "The load point's name", required=True, aliases=("ponto de carga",)),
        Column("node", Kind.ID, "The node that it hangs on", required=True, aliases=("nó",)),
        Column(
            "customers",
            Kind.INTEGER,
            "Customers supplied",
            "customers",
            aliases=("clientes", "consumidores"),
            at_least=0,
        ),
        Column("average_mw", Kind.NUMBER, "Mean load", "MW", aliases=("carga média",), at_least=0),
        Column(
            "output_per_h",
            Kind.NUMBER,
            "Production while supplied",
            "units/h",
            aliases=("produção por hora",),
            at_least=0,
        ),
        Column(
            "operating_h", Kind.HOURS, "Working time in a year", "h/year", aliases=("horas de operação",), at_least=0
        ),
        Column(
            "value_per_unit",
            Kind.NUMBER,
            "Worth of one unit of production",
            "money",
            aliases=("valor por unidade",),
            at_least=0,
        ),
    ),
)
