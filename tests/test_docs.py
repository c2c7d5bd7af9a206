"""The manual's commands run, its links lead somewhere, and it names every flag."""

import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
import typer

from commands.program import program
from components.catalogue import NAMES, SUMMARY
from tests.support.shared import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def code_in(page, language):
    blocks = FENCED.findall(page.read_text(encoding="utf-8"))
    return "".join(code for kind, code in blocks if kind == language)


def prose_in(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def assert_runs(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "CATCHLIGHT_DATA_DIR": str(folder / "data")}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr[-2000:]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [DOCS / "command-line.md", *sorted((DOCS / "tutorials").glob("*.md"))],
    ids=page_name,
)
def test_shell_blocks_run_in_an_empty_folder(page, tmp_path):
    script = code_in(page, "sh")
    assert "catchlight" in script
    assert_runs(["bash", "-euxo", "pipefail", "-c", script], tmp_path)


@pytest.mark.slow
def test_python_blocks_run(tmp_path):
    page = DOCS / "python.md"
    assert "import catchlight" in code_in(page, "python")
    assert_runs(["bash", "-eux", "-c", code_in(page, "sh")], tmp_path)
    assert_runs([sys.executable, "-c", code_in(page, "python")], tmp_path)


def anchors_in(page):
    headings = re.findall(r"^#+ +(.*)", prose_in(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    name, _, anchor = unquote(link).partition("#")
    target = (page.parent / name).resolve() if name else page
    inside = target.exists() and target.is_relative_to(ROOT)
    return inside and (not anchor or target.suffix != ".md" or anchor in anchors_in(target))


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_relative_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", prose_in(page), flags=re.DOTALL)
    links = re.findall(r"\[[^\]]*\]\((?![a-z]+:)([^)\s]+)[^)]*\)", prose)
    assert [link for link in links if not leads_somewhere(page, link)] == []


def flags_of(command):
    words = [word for parameter in command.params for word in (*parameter.opts, *parameter.secondary_opts)]
    return {word for word in words if word.startswith("--")}


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text))


def test_the_command_line_page_names_every_command_and_flag_and_no_other():
    text = (DOCS / "command-line.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^##? ([^\n]+)\n(.*?)(?=^## |\Z)", text, re.DOTALL | re.MULTILINE))
    general = flags_in("".join(body for title, body in sections.items() if title not in (*NAMES, SUMMARY)))
    group = typer.main.get_command(program(None))
    real = flags_of(group) | {"--help"}
    for name in group.commands:
        flags = flags_of(typer.main.get_command(program(name)).commands[name])
        assert f"catchlight {name}" in text
        assert flags - general - flags_in(sections.get(name, "")) == set(), name
        real |= flags
    assert flags_in(text) == real
