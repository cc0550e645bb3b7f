"""Turns the manual's Markdown into pages, with the anchors that it has on a code host."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

from scenarios.models.searching import plain

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
BREAKS = {"softbreak": " ", "td_close": "·"}
# A row of the README's table of pages.
LISTED = re.compile(r"^\| \[(.+?)\]\(docs/([\w-]+)\.md\) \|(.*)\|$", re.MULTILINE)


@dataclass(frozen=True)
class ManualSection:
    url: str
    anchor: str
    level: int
    heading: str
    text: str


@dataclass(frozen=True)
class ManualPage:
    """Its first section holds the title, and the text before any other heading."""

    name: str
    html: str
    sections: tuple[ManualSection, ...]

    @property
    def title(self) -> str:
        return self.sections[0].heading


def docs_folder() -> Path:
    return settings.BRP_MANUAL_DIR / "docs"


@cache
def contents() -> dict[str, tuple[str, str]]:
    """Each page's title and what it is about, by name: in the README's order, then any others."""
    readme = (settings.BRP_MANUAL_DIR / "README.md").read_text(encoding="utf-8")
    listed = {name: (title, about) for title, name, about in LISTED.findall(readme)}
    names = sorted(path.stem for path in docs_folder().glob("*.md"))
    found = {name: each for name, each in listed.items() if name in names}
    found |= {name: (manual_page(name).title, "") for name in names if name not in listed}
    return {name: (t, about.replace("`", "").strip()) for name, (t, about) in found.items()}


@cache
def manual_page(name: str) -> ManualPage:
    tokens = MARKDOWN.parse((docs_folder() / f"{name}.md").read_text(encoding="utf-8"))
    sections = _mark_sections(name, tokens)
    for token in (inner for each in tokens for inner in (each, *(each.children or ()))):
        _adapt(token)
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    html = html.replace("<th></th>", "<td></td>")  # an empty heading misleads a screen reader
    html = html.replace("<table>", '<div class="table-wrap" tabindex="0"><table>')
    return ManualPage(name, html.replace("</table>", "</table></div>"), sections)


def search(text: str) -> list[tuple[ManualPage, ManualSection]]:
    """The sections that hold every word; first those whose heading does."""
    words = plain(text).split()

    def holds_them(text: str) -> bool:
        return all(word in plain(text) for word in words)

    everything = ((p, s) for p in map(manual_page, contents()) for s in p.sections)
    found = [(p, s) for p, s in everything if words and holds_them(f"{s.heading} {s.text}")]
    return sorted(found, key=lambda each: not holds_them(each[1].heading))


def _mark_sections(name: str, tokens: list[Token]) -> tuple[ManualSection, ...]:
    starts = [at for at, token in enumerate(tokens) if token.type == "heading_open"]
    url, seen, sections = reverse("help-page", args=[name]), Counter[str](), []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        heading = _words(tokens[start + 1])
        slug = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1
        tokens[start].attrSet("id", anchor)
        text = " ".join(filter(None, map(_words, tokens[start + 2 : end])))
        level = int(tokens[start].tag[1])
        sections.append(ManualSection(f"{url}#{anchor}", anchor, level, heading, text))
    return tuple(sections)


def _words(token: Token) -> str:
    if token.children is None:
        return BREAKS.get(token.type, token.content)
    return "".join(map(_words, token.children))


def _adapt(token: Token) -> None:
    if "right" in str(token.attrs.pop("style", "")):  # the portal allows no inline style
        token.attrSet("class", "num")
    if token.type == "image":
        token.attrSet("src", reverse("help-image", args=[Path(str(token.attrs["src"])).stem]))
    elif token.type == "link_open":
        link = urlsplit(str(token.attrs["href"]))
        if not link.netloc and link.path.endswith(".md"):
            name = Path(link.path).stem
            url = reverse("help") if name == "README" else reverse("help-page", args=[name])
            token.attrSet("href", url + (f"#{link.fragment}" if link.fragment else ""))
