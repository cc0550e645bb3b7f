"""Fills in a page's form and sends it as a browser would, untouched fields included."""

from collections import defaultdict
from html import unescape
from html.parser import HTMLParser

from django.test import Client
from django.utils.html import strip_tags


def visitor(user):
    client = Client()
    client.force_login(user)
    return client


def words(response):
    return " ".join(unescape(strip_tags(response.text)).split())


def fields_of(response):
    """The values of the page's main form, which is the posting form with the most fields."""
    reader = _FormReader()
    reader.feed(response.text)
    return dict(max(reader.forms, key=len))


def submit(client, url, opened=None, **typed):
    """`opened` is the page as it was loaded earlier. None unticks a box."""
    values = fields_of(opened or client.get(url)) | typed
    return client.post(url, {k: v for k, v in values.items() if v is not None}, follow=True)


class _FormReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._values, self._open = [], defaultdict(list), None

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        kind = given.get("type")
        if tag == "form":
            self._values = defaultdict(list)
            self.forms += [self._values] if given.get("method") == "post" else []
        elif tag in ("select", "textarea"):
            self._open = (tag, given["name"])
        elif tag == "option" and self._open:
            if "selected" in given or not self._values[self._open[1]]:
                self._values[self._open[1]] = [given["value"]]
        elif tag == "input" and "name" in given and kind != "file":
            if kind not in ("checkbox", "radio"):
                self._values[given["name"]].append(given.get("value", ""))
            elif "checked" in given:
                self._values[given["name"]].append(given.get("value", "on"))

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self._values[self._open[1]] = [data.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None
