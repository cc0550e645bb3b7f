"""Reads a response as its user would: the words, the tables and the links."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.test import Client
from django.urls import reverse

VOID = {"br", "hr", "img", "input", "link", "meta"}
INLINE = {"a", "b", "del", "ins", "strong", "time"}


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    def all(self, tag=None, **attributes):
        """Its descendants. `css` stands for a class."""
        found = []
        for child in self.children:
            if isinstance(child, Element):
                found += [child] * child._is(tag, attributes) + child.all(tag, **attributes)
        return found

    def one(self, tag=None, **attributes):
        (found,) = self.all(tag, **attributes)
        return found

    @property
    def text(self):
        return " ".join(self._words().split())

    @property
    def rows(self):
        return [
            [cell.text for cell in row.children if isinstance(cell, Element)]
            for row in self.all("tr")
        ]

    def row(self, heading):
        return next(row[1:] for row in self.rows if row[0] == heading)

    def _words(self):
        words = "".join(each if isinstance(each, str) else each._words() for each in self.children)
        return words if self.tag in INLINE else f" {words} "

    def _is(self, tag, wanted):
        classes = (self.attributes.get("class") or "").split()
        return tag in (None, self.tag) and all(
            value in classes
            if name == "css"
            else self.attributes.get(name.replace("_", "-")) == value
            for name, value in wanted.items()
        )


class _Builder(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs))
        self.open[-1].children.append(element)
        if tag not in VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        if tag not in VOID:
            assert self.open.pop().tag == tag, f"</{tag}> closes something else"

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(markup):
    """Fails on markup whose tags do not pair up."""
    builder = _Builder()
    builder.feed(markup)
    (document,) = builder.open
    return document


class Browser:
    """A signed-in user who follows redirects. Pages are given by URL name and arguments."""

    def __init__(self, user):
        self.client = Client()
        self.client.force_login(user)

    def fetch(self, name, *args, headers=None, **query):
        return self.client.get(reverse(name, args=args), query, follow=True, headers=headers)

    def read(self, name, *args, **query):
        return page_of(self.fetch(name, *args, **query))

    def submit(self, form, **values):
        """Send a form with its hidden and pre-filled values, as pressing its button does."""
        inputs = [each.attributes for each in form.all("input")]
        filled = {each["name"]: each["value"] for each in inputs if "value" in each}
        return self.client.post(form.attributes["action"], filled | values, follow=True)


def page_of(response):
    assert response.status_code == 200
    return parse(response.content.decode())


def form_of(page, words):
    """The one form that holds these words."""
    (found,) = [form for form in page.all("form") if words in form.text]
    return found
