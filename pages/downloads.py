"""What each download holds. A job describes it, whether or not a runner then makes it."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analysis.errors import InputError
from analysis.summary.plan import SummaryPlan
from components.blocks import Block, DisplayTable, Download, flattened
from components.catalogue import SUMMARY
from components.exports.csv import csv_bytes
from components.exports.report import report_html
from components.exports.workbook import workbook_bytes
from components.presentation import Section, with_paper_method
from pages.summary.selection import Summarising
from pages.workbench.export import finished_analysis
from pages.workbench.results import Results
from pages.workbench.selection import Selection, selection_of
from pages.workbench.tabs import sections_of
from service.jobs.tickets import Job
from service.state import current_service
from service.store.dataset import DataSet

REPORT, WORKBOOK, TABLE, LEFT_OUT = "report", "workbook", "table", "left-out"


def content_of(job: Job, dataset: DataSet) -> bytes:
    """For a table, the job's `query` names the section and the table."""
    if job.product == LEFT_OUT:
        return csv_bytes(current_service().cache.survey(dataset).left_out)
    if job.analysis == SUMMARY:
        finished = Summarising(dataset, SummaryPlan.restore(job.settings)).finished()
        if job.product == TABLE:
            return csv_bytes(finished.result.tables["species"])
    elif job.product == TABLE:
        return csv_bytes(_table(selection_of(job, dataset), job.query["section"], job.query["name"]))
    else:
        finished = finished_analysis(selection_of(job, dataset))
    return report_html(finished).encode() if job.product == REPORT else workbook_bytes(finished)


def _blocks(section: Section, results: Results) -> Iterator[Block]:
    """Those that show, then those of the paper's method, whose addresses work without the switch."""
    yield from flattened(results.blocks_of(section))
    yield from flattened(results.every_block_of(section))


def _table(selection: Selection, section_name: str, name: str) -> pd.DataFrame:
    for section in sections_of(replace(selection, settings=with_paper_method(selection.settings))):
        named = section_name in (section.name, *section.other_names)
        for block in _blocks(section, Results(selection)) if named else ():
            if isinstance(block, DisplayTable | Download) and block.name == name:
                return block.frame
    raise InputError("That table is not there now. Go back, reload the page and let it finish.")
