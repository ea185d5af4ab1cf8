"""Every relative link in the manual leads to a file, and to a heading if it names one."""

import re
from itertools import pairwise
from urllib.parse import unquote, urlsplit

from tests.docs.manual import PAGES, tokens


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    return [link for child in inline if (link := child.attrs.get("href", child.attrs.get("src")))]


def anchors(page):
    """As GitHub makes them."""
    titles = (b.content for a, b in pairwise(tokens(page)) if a.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def resolves(page, link):
    address = urlsplit(link)
    path = PAGES[page].parent / unquote(address.path) if address.path else PAGES[page]
    return path.exists() and (
        not address.fragment or unquote(address.fragment) in anchors(path.name)
    )


def test_links_resolve():
    found = [(page, link) for page in PAGES for link in links(page) if not urlsplit(link).scheme]
    assert len(found) > 100
    assert [one for one in found if not resolves(*one)] == []
    assert not resolves("README.md", "docs/model.md#no-such-heading")


def test_every_page_is_linked_to():
    linked = {urlsplit(link).path.rpartition("/")[2] for page in PAGES for link in links(page)}
    assert {*PAGES} - linked <= {"README.md"}
