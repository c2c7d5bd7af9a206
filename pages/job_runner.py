"""The function that a job's process runs. Importing it loads all the statistics, ahead of the first job."""

from components.catalogue import NAMES, analysis_named
from service.jobs.runner import work_off_tickets

_ANALYSES = {name: analysis_named(name) for name in NAMES}


def run_jobs(runner: str) -> int:
    """The body of the one background callback."""
    return work_off_tickets(runner, _ANALYSES)
