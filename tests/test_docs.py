"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from support import ROOT

from eostab.config.table_config import parse_config

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)


def blocks(page, language):
    fences = _FENCE.findall(page.read_text(encoding="utf-8"))
    return [textwrap.dedent(code) for _, kind, code in fences if kind == language]


def pages_with(*languages):
    return [pytest.param(page, id=page.name) for page in PAGES if any(blocks(page, kind) for kind in languages)]


def prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", pages_with("python", "sh"))
def test_examples_run(page, tmp_path, shipped_table):
    for folder in ("configs", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "tables").mkdir()
    shutil.copy(shipped_table("white_dwarf"), tmp_path / "tables" / "white_dwarf.nc")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    for language, interpreter in (("sh", ["bash", "-eo", "pipefail", "-c"]), ("python", [sys.executable, "-c"])):
        if code := "\n".join(blocks(page, language)):
            result = subprocess.run(
                [*interpreter, code], cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, capture_output=True
            )
            assert result.returncode == 0, result.stderr.decode()


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_configs_are_valid(page):
    for text in blocks(page, "yaml"):
        assert parse_config(text).composition.species


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)$", prose(target), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}, link


def test_the_readme_lists_every_page():
    assert not [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in prose(PAGES[0])]


def test_ci_runs_the_readmes_two_commands():
    script = (ROOT / ".ci" / "run").read_text().splitlines()
    commands = [block.strip() for block in blocks(PAGES[0], "bash")]
    assert len(commands) == 2
    assert set(commands) <= set(script)
