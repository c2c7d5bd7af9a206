"""Catchlight works when installed away from the checkout, and from a checkout that was never installed."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
import requests

from tests.support.client import Client
from tests.support.server import Server
from tests.support.shared import ROOT


def run(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own, so that what is not yet committed is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split(
        "\0"
    ):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=Catchlight", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], [*identity, "commit", "--no-verify", "--message", "Snapshot"]):
        run("git", *words, cwd=folder)
    return folder


@pytest.fixture
def python(tmp_path):
    """The Python of a new environment, which borrows the dependencies but not the project."""
    home = tmp_path / "environment"
    run(sys.executable, "-m", "venv", "--without-pip", home)
    borrowed = tmp_path / "borrowed"
    borrowed.mkdir()
    for package in Path(sysconfig.get_path("purelib")).iterdir():
        if "catchlight" not in package.name:
            (borrowed / package.name).symlink_to(package)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(home)}))
    (packages / "borrowed.pth").write_text(str(borrowed))
    return home / "bin" / "python"


@pytest.fixture(params=["wheel", "git"])
def installed(request, repository, python, tmp_path):
    """The commands of that environment, with the project installed."""
    if request.param == "wheel":
        run(python, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", repository, cwd=tmp_path)
        (source,) = (tmp_path / "dist").glob("*.whl")
    else:
        source = f"git+{repository.as_uri()}"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    run(python, "-m", "pip", "install", *offline, source, cwd=tmp_path)
    return python.parent


def test_the_installed_command_analyses_reports_and_serves(installed, repository, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    catchlight = installed / "catchlight"

    packages = Path(run(installed / "python", "-c", "import cli; print(cli.__file__)").strip()).parent
    assert packages.is_relative_to(installed.parent)
    methods = [page.relative_to(repository) for page in (repository / "docs" / "methods").glob("*.md")]
    assert methods
    assert (packages / "catchlight.pyi").is_file()
    assert all((packages / page).is_file() for page in [*methods, "docs/calibration.md"])

    run(catchlight, "example", "growth", "corals.csv")
    quick = ["--only", "Balanophyllia europaea", "--replicas", "99"]
    run(catchlight, "growth", "corals.csv", *quick, "--out", "report.html")
    assert "Repeat this analysis" in Path("report.html").read_text(encoding="utf-8")

    assets = [path for path in (repository / "assets").rglob("*") if path.is_file()]
    assert assets
    with Server(tmp_path / "server", command=(catchlight, "serve")) as server:
        assert "Catchlight" in requests.get(server.url, timeout=120).text
        assert requests.get(f"{server.url}_dash-layout", timeout=120).json()
        for asset in assets:
            served = requests.get(server.url + asset.relative_to(repository).as_posix(), timeout=120)
            assert served.content == asset.read_bytes()


def test_a_checkout_needs_only_its_requirements(python, repository, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    assert subprocess.run([python, "-c", "import catchlight"], capture_output=True).returncode == 1
    cli = (python, repository / "cli.py")
    version = run(*cli, "--version").split()[-1]
    assert f"version: {version}" in (repository / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    run(*cli, "example", "growth", "corals.csv")
    run(*cli, "growth", "corals.csv", "--only", "Leptopsammia pruvoti", "--replicas", "99", "--out", "r.html")
    assert f"Catchlight {version}" in Path("r.html").read_text(encoding="utf-8")

    with Server(tmp_path / "server", command=(python, repository / "app.py")) as server:
        user, choices = Client(server.url), {"data": "example-growth", "replicas": 99}
        user.finished("growth", tab="export", **choices)
        assert f"Catchlight {version}" in user.get("download/growth/report", **choices).text
