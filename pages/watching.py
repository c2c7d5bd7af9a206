"""A page's side of the job mechanism: what it asks for, and which jobs it then watches."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, Field

from components.blocks import Text
from service.access.gate import visitor
from service.failures import explain
from service.fingerprints import code_version, fingerprint
from service.jobs.tickets import Job
from service.state import current_service
from service.store.dataset import DataSet

LOST = (
    "The job ended without a result: the server's cache was cleared, or its job queue was restarted. "
    "Your data are safe."
)


class PageRequest(BaseModel):
    """What assets/choices.js sends. All of it is the browser's word, and none of it grants access."""

    page: str
    browser_tab: str
    number: int = 0
    query: str = ""
    # Jobs by key: those asked about, those that the board no longer has, and why others are not to restart.
    keys: list[str] = Field([], max_length=100)
    gone: list[str] = []
    stopped: dict[str, str] = {}
    open_folds: dict[str, bool] = {}
    afresh: bool = False

    @property
    def watcher(self) -> str:
        return fingerprint(visitor(), self.browser_tab, self.page)


def job_for(title: str, dataset: DataSet, **what: Any) -> Job:
    """A job that this request's visitor asks for."""
    workspace = dataset.workspace or visitor()
    return Job(
        title=title, code=code_version(), visitor=visitor(), workspace=workspace, dataset=dataset.id, **what
    )


@dataclass
class Watch:
    """Collects the jobs that one drawing of a page is missing."""

    request: PageRequest
    wanted: dict[str, Job] = field(default_factory=dict)
    stopped: dict[str, str] = field(default_factory=dict)

    def need(self, key: str, title: str, dataset: DataSet, **what: Any) -> None:
        if key in self.request.stopped or key in self.request.gone:
            self.stopped[key] = self.request.stopped.get(key, LOST)
        else:
            self.wanted[key] = job_for(title, dataset, **what)

    def need_reading(self, dataset: DataSet) -> Text:
        """Ask for a large file to be read, and say so."""
        key = current_service().cache.survey_key(dataset)
        self.need(key, "Reading the file", dataset)
        return (
            Text(self.stopped[key], "warning") if self.stopped else Text(f"Reading {dataset.title}…", "quiet")
        )

    def submit(self, keep: Collection[str] = ()) -> dict[str, Any]:
        """Put the jobs on the board, and tell the browser what to wait for."""
        board, watcher = current_service().board, self.request.watcher
        launch = False
        try:
            board.watch(watcher, self.wanted, keep)
            launch = bool(self.wanted) and board.statuses(watcher, ())[1]
        except Exception as error:
            self.stopped |= dict.fromkeys(self.wanted, explain(error))
            self.wanted = {}
        jobs = {key: job.title for key, job in self.wanted.items()}
        return {"number": self.request.number, "jobs": jobs, "stopped": self.stopped, "launch": launch}
