"""The step that solves the networks and stores their results."""

from pipeline.run import Run


def run(run: Run) -> None:
    if any(map(run.warehouse.has, ("components", "load_points", "substations"))):
        from pipeline.studies.networks.study import study_networks

        study_networks(run)
