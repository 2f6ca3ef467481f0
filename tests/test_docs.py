"""The manual's examples run, its links lead somewhere, and the API's docstrings are complete and true."""

import doctest
import inspect
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pytest
from building import run
from support import ROOT

import eostab
from eostab.config.table_config import parse_config
from tools.manual_blocks import RESULTS, public_names

DOCS = ROOT / "docs"
README = ROOT / "README.md"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [README, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *MANUAL]
API = [name for module in RESULTS for name in public_names(module)]

_FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)
# A line that calls eostab and needs nothing of the shell but its quoting.
_PLAIN_COMMAND = re.compile(r"^eostab ([^|<>;&$`*~\n]*)$", re.MULTILINE)


def blocks(page, *languages):
    fences = _FENCE.findall(page.read_text(encoding="utf-8"))
    return [(kind, textwrap.dedent(code)) for _, kind, code in fences if kind in languages]


def page_id(page):
    return page.relative_to(DOCS if page in MANUAL else ROOT).as_posix()


def pages_with(*languages):
    return [pytest.param(page, id=page_id(page)) for page in PAGES if blocks(page, *languages)]


def prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


@pytest.fixture
def provide_tables(tmp_path, monkeypatch, shipped_table):
    """Enters an empty folder. The function that it gives puts there the shipped tables that some code reads."""
    monkeypatch.chdir(tmp_path)
    Path("tables").mkdir()

    def provide(code):
        for name in set(re.findall(r"(?<!-o )tables/(\w+)\.nc", code)):
            path = Path("tables", f"{name}.nc")
            if (ROOT / "configs" / f"{name}.yaml").exists() and not path.exists():
                # A build would follow a symbolic link, and replace the table that all tests share.
                path.hardlink_to(shipped_table(name))

    return provide


def run_shell(code):
    """Plain calls of eostab run in this process, which saves a second of imports each. Bash runs what lies between."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for place, part in enumerate(_PLAIN_COMMAND.split(code.replace("\\\n", ""))):
        if place % 2:
            result = run(*shlex.split(part, comments=True))
            assert result.exit_code == 0, f"eostab {part}\n{result.output}"
        elif part.strip():
            command = ["bash", "-eo", "pipefail", "-c", part]
            done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)
            assert done.returncode == 0, f"{part}\n{done.stderr}"


@pytest.mark.parametrize("page", pages_with("python", "sh"))
def test_examples_run(page, provide_tables):
    for folder in ("configs", "examples"):
        shutil.copytree(ROOT / folder, folder)
    names = {"__name__": "__main__"}
    for language, code in blocks(page, "python", "sh"):
        provide_tables(code)
        if language == "sh":
            run_shell(code)
        else:
            exec(compile(code, f"an example in {page.name}", "exec"), names)


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_configs_are_valid(page):
    for _, text in blocks(page, "yaml"):
        assert parse_config(text).composition.species


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert page not in MANUAL or target.resolve().is_relative_to(DOCS), f"the site would lack {link}"
        if anchor:
            headings = re.findall(r"^#+ (.*)$", prose(target), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}, link


def test_the_index_and_the_site_list_every_page_in_one_order():
    listed = re.findall(r"(?m)^\| \[[^]]+\]\((\S+)\) \|", prose(DOCS / "index.md"))
    assert sorted(["index.md", *listed]) == sorted(map(page_id, MANUAL))
    _home, *parts = tomllib.loads((ROOT / "zensical.toml").read_text())["project"]["nav"]
    assert [page for part in parts for pages in part.values() for page in pages] == listed


def test_ci_runs_the_readmes_two_commands():
    script = (ROOT / ".ci" / "run").read_text().splitlines()
    commands = [block.strip() for _, block in blocks(README, "bash")]
    assert len(commands) == 2
    assert set(commands) <= set(script)


def test_the_changelog_begins_with_this_version():
    assert re.findall(r"(?m)^## (\S+)", prose(ROOT / "CHANGELOG.md"))[0] == eostab.__version__


def with_methods(name):
    """The function or class of this name, and the public methods of a class."""
    found = pkgutil.resolve_name(name)
    yield pytest.param(found, id=name)
    for key in vars(found) if inspect.isclass(found) else ():
        if not key.startswith("_") and inspect.isfunction(inspect.unwrap(vars(found)[key])):
            yield pytest.param(getattr(found, key), id=f"{name}.{key}")


# The example of three phases has neon-rich crystals, in which carbon is outside the fits.
@pytest.mark.filterwarnings("ignore:the c12/ne20 diagram is in doubt")
@pytest.mark.parametrize("public", [member for name in API for member in with_methods(name)])
def test_a_docstring_is_complete_and_its_examples_hold(public, provide_tables):
    text = inspect.cleandoc(public.__doc__ or "")
    required = {"Examples"} if inspect.isclass(public) else {"Returns", "Examples"}
    assert required <= set(re.findall(r"(?m)^(\w+)\n-+$", text))

    provide_tables(text)
    # No name is given to an example, so each works as it is when a user pastes it.
    examples = doctest.DocTestParser().get_doctest(text, {}, public.__qualname__, None, None)
    report = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert attempted and not failed, "".join(report)
