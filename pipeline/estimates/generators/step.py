"""The step that gives each generator its parameters, its state models and its monthly rates."""

from pipeline.estimates.generators.log import has_generators
from pipeline.run import Run


def run(run: Run) -> None:
    if has_generators(run):
        from pipeline.estimates.generators.study import study_generators

        study_generators(run)
