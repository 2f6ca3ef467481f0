"""A MkDocs hook that takes the navigation from index.md, so that the pages are listed in one place.

Each part of the manual is a folder. Its pages come in the order in which the tables of index.md name them, and any that
is not there yet comes last.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

PARTS = ("tasks", "reference", "background")


def on_config(config: MkDocsConfig) -> None:
    docs = Path(config.docs_dir)
    listed = re.findall(r"(?m)^\| \[[^]]+\]\(([^)#]+)\)", (docs / "index.md").read_text(encoding="utf-8"))
    config.nav = [{"Home": "index.md"}]
    for part in PARTS:
        present = sorted(page.relative_to(docs).as_posix() for page in (docs / part).glob("*.md"))
        pages = dict.fromkeys(page for page in listed + present if page in present)
        config.nav.append({part.title(): list(pages)})
