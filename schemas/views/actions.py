"""What to do first, and what a budget should buy."""

from schemas.declaration import Column, Kind, View

_ACTION = (
    Column("kind", Kind.TEXT, "purchase, improvement, renewal, task, repair (one worth hurrying) or surplus"),
    Column("action", Kind.TEXT, "What to do"),
    Column("scenario", Kind.ID, "The scenario of an improvement"),
    Column("family", Kind.ID, "The family or pool whose stock it concerns"),
    Column("quantity", Kind.INTEGER, "Spares to buy, hurry or release", "units"),
)
_INVESTMENT = Column("investment", Kind.NUMBER, "The sum to spend, once", "money")
_BENEFIT = Column("benefit_per_year", Kind.NUMBER, "Expected losses saved against base", "money/year")
_COST = Column("cost_per_year", Kind.NUMBER, "The investment as an annuity over its life", "money/year")
_NET = Column("net_per_year", Kind.NUMBER, "Benefit less cost", "money/year")
_NOTE = Column("note", Kind.TEXT, "What is missing for a figure, or what a figure rests on")

ACTIONS = View(
    "actions",
    "Actions by net benefit, each taken alone; then those without figures, repairs, surplus, and undecided ones",
    (
        Column("rank", Kind.INTEGER, "Place in the list, from 1"),
        *_ACTION,
        _INVESTMENT,
        _BENEFIT,
        Column("benefit_lower", Kind.NUMBER, "Lower bound of the benefit, for the uncertain rates", "money/year"),
        Column("benefit_upper", Kind.NUMBER, "Upper bound of the benefit", "money/year"),
        _COST,
        _NET,
        Column("payback_years", Kind.NUMBER, "Investment over benefit, with no interest", "years"),
        Column(
            "chance_pays",
            Kind.SHARE,
            "Chance that the expected benefit exceeds the cost; null where no rate's uncertainty is known",
            "probability",
        ),
        Column("holding_cost_per_year", Kind.NUMBER, "The annuity of the money tied up in a surplus", "money/year"),
        Column("benefit_per_month_sooner", Kind.NUMBER, "What ending a repair one month sooner saves", "money"),
        Column("rests_on", Kind.TEXT, "What the figures assume that the records do not show"),
        Column(
            "undecided",
            Kind.BOOLEAN,
            "Whether the decision turns on that assumption; it then has no chance of paying and no place in the budget",
        ),
        Column("break_even", Kind.NUMBER, "The value of the assumed quantity at which it stops paying"),
        Column("pays_if", Kind.TEXT, "The break-even value as a sentence, with its unit"),
        Column("find_out", Kind.TEXT, "What would settle the assumption"),
        _NOTE,
        Column("component", Kind.TEXT, "The component that a task or a renewal is for"),
        Column(
            "long_run_per_year",
            Kind.NUMBER,
            "A task's saving on all its units, where the benefit leaves out those that a renewal counts",
            "money/year",
        ),
    ),
)

BUDGET_CHOICE = View(
    "budget_choice",
    "The purchases and improvements that give most net benefit within the budget, and those left out",
    (
        Column("rank", Kind.INTEGER, "The action's place in `actions`"),
        *_ACTION,
        Column("chosen", Kind.BOOLEAN, "Whether the budget takes it; a purchase may be taken in part"),
        _INVESTMENT,
        Column("benefit_per_year", Kind.NUMBER, "Expected losses saved, were it taken alone", "money/year"),
        _COST,
        _NET,
        Column("note", Kind.TEXT, "Why it is left out, or taken only in part"),
    ),
)

BUDGET_OVERLAPS = View(
    "budget_overlaps",
    "Pairs of actions that exclude each other, or together save more or less than the sum of their benefits",
    (
        Column("rank", Kind.INTEGER, "One action's place in `actions`"),
        Column("other_rank", Kind.INTEGER, "The other's"),
        Column("scenario", Kind.ID, "The one, if it is an improvement"),
        Column("other_scenario", Kind.ID, "The other, if it is an improvement"),
        Column("family", Kind.ID, "The other, if it is a purchase: its family or pool"),
        Column("quantity", Kind.INTEGER, "The spares of that purchase for which the overlap is given", "units"),
        Column("exclusive", Kind.BOOLEAN, "Whether only one of the two can be done"),
        Column("overlap_per_year", Kind.NUMBER, "Sum of the two benefits less their joint benefit", "money/year"),
        Column("note", Kind.TEXT, "Why they exclude each other, or that the overlap is assumed"),
    ),
)

BUDGET_CURVE = View(
    "budget_curve",
    "The best that each budget can buy",
    (
        Column("budget", Kind.NUMBER, "The sum available", "money"),
        Column("is_set", Kind.BOOLEAN, "Whether this is the budget in the settings"),
        Column("actions", Kind.INTEGER, "How many actions it takes"),
        _INVESTMENT,
        Column("benefit_per_year", Kind.NUMBER, "Their joint benefit, overlaps counted once", "money/year"),
        Column("overlap_per_year", Kind.NUMBER, "Sum of their separate benefits less the joint benefit", "money/year"),
        _COST,
        _NET,
        Column("note", Kind.TEXT, "A warning where the search stopped before it had proved the choice best"),
    ),
)
