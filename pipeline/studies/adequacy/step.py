"""The step that studies the adequacy of each generating system."""

from pipeline.run import Run
from schemas.messages import say


def run(run: Run) -> None:
    if run.warehouse.has("generators"):
        from pipeline.studies.adequacy.study import study_systems

        study_systems(run)
    else:
        _warn_of_loads_without_generators(run)


def _warn_of_loads_without_generators(run: Run) -> None:
    for table in filter(run.warehouse.has, ("load", "load_curve", "generation_profiles")):
        for system, file in run.warehouse.execute(
            f"SELECT system, min(file) FROM {table} GROUP BY 1 ORDER BY 1"
        ).fetchall():
            run.warn(
                "adequacy", system, say("There is a load and no table of generators, so no risk is calculated."), file
            )
