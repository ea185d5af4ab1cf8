"""The README and the pages under docs/, as Markdown."""

import shlex
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(text(page))


def blocks(page):
    """Each block's language and content. One that names none is text."""
    found = (token for token in tokens(page) if token.type in ("fence", "code_block"))
    return [(token.info or "text", token.content) for token in found]


def commands(script):
    """Each command's words, without comments."""
    lines = script.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]
