"""The function that a job's process runs. Importing it loads all the statistics, ahead of the first job."""

from analysis.work import Work
from components.catalogue import COMMANDS
from pages.data.summarising import DECISIONS, OVERVIEW, store_summary
from pages.downloads import content_of
from pages.saved.headlines import PRESENT_HEADLINE, store_headline
from pages.workbench.drawing import DRAWING, store_drawing
from pages.workbench.selection import selection_of
from service.jobs.runner import work_off_tickets
from service.jobs.tickets import Job
from service.state import current_service
from service.store.dataset import DataSet

_ANALYSES = {name: listing.load().analysis for name, listing in COMMANDS.items()}


def run_jobs(runner: str) -> int:
    """The body of the one background callback."""
    return work_off_tickets(runner, _ANALYSES, _produce)


def _produce(key: str, job: Job, dataset: DataSet, work: Work) -> None:
    cache = current_service().cache
    if job.product == DRAWING:
        # Under a key of its own making, since a step may have finished after the page asked.
        store_drawing(selection_of(job, dataset))
    elif job.product in (OVERVIEW, DECISIONS):
        store_summary(key, job, dataset)
    elif job.product == PRESENT_HEADLINE:
        store_headline(key, job, dataset, work)
    elif cache.stored(key) is None:
        cache.keep(key, content_of(job, dataset))
