import hashlib
import json
from dataclasses import replace
from html.parser import HTMLParser

import pandas as pd

from analysis.results import HEADLINE
from components.blocks import DisplayTable, Figure, flattened
from components.exports import contents
from components.exports.report import report_html
from service.version import VERSION
from tests.support.records import AWKWARD_LABELS


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.scripts, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self.scripts.append(data)
        else:
            self.text += data


def blocks_of(record, kind):
    blocks = flattened([block for chapter in contents.chapters(record) for block in chapter.blocks])
    return {block.name: block for block in blocks if isinstance(block, kind)}


def test_it_says_what_was_found_and_how_to_find_it_again(record):
    record = replace(record, settings=record.settings.model_copy(update={"paper_method": True}))
    text = Document(report_html(record)).text
    expected = [
        record.result.verdicts[HEADLINE].sentence,
        *(check.text for check in record.result.checks.values()),
        *record.result.notes,
        *record.result.left_out["reason"].unique(),
        *(table.title for table in blocks_of(record, DisplayTable).values()),
        *(figure.caption for figure in blocks_of(record, Figure).values()),
        *contents.methods(record).split("\n\n"),
        *contents.references(record),
        contents.repeat_command(record),
        hashlib.sha256(record.source.file.path.read_bytes()).hexdigest(),
        "Seed4321",
        f"Catchlight {VERSION}",
    ]
    assert [part for part in expected if part not in text] == []


def test_it_needs_no_other_file_and_users_text_makes_no_element(record):
    document = Document(report_html(record))
    addresses = [found[name] for _, found in document.tags for name in ("src", "href") if name in found]
    assert all(address.startswith(("#", "data:")) for address in addresses)
    assert not {"img", "i"} & {tag for tag, _ in document.tags}
    assert "<i>survey.csv" in document.text
    assert AWKWARD_LABELS[0] in document.text
    assert [tag for tag, _ in document.tags].count("script") == 3
    assert json.loads(document.scripts[0])["plots"].keys() == blocks_of(record, Figure).keys()


def test_rows_left_out_are_given_as_runs_of_lines(record):
    lines = [2, 3, 4, 9, *range(100, 200, 2)]
    left_out = pd.DataFrame({"file": "a.csv", "line": lines, "reason": "no age"})
    text = Document(report_html(replace(record, result=replace(record.result, left_out=left_out)))).text
    assert "2–4, 9, 100, 102" in text
    assert "154 and 22 more" in text
