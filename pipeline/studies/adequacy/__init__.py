"""The adequacy of each generating system: its outage table, its risk, and what a planner asks next."""
