"""Small notebooks, and the frames of a picture as the browser reads them."""

import base64
import gzip
import json
import re

import nbformat
from bs4 import BeautifulSoup


def text(source):
    return nbformat.v4.new_markdown_cell(source)


def code(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


def write(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), path)


def soup(html):
    return BeautifulSoup(html, "html.parser")


class Packed:
    """`frames` is keyed by the values that the sliders read."""

    def __init__(self, script):
        self.data = json.loads(gzip.decompress(base64.b64decode(script.split('"')[1])))
        self.labels = [x["label"] for x in self.data["sliders"]]
        self.frames = {self.values(key): x for key, x in self.data["frames"].items()}

    def values(self, key):
        pairs = zip(self.data["sliders"], filter(None, key.split(",")), strict=True)
        return tuple(number(x["values"][int(i)]) for x, i in pairs)

    def html(self, piece):
        pieces = self.data["pieces"]
        return re.sub(r"<!--(\d+)-->", lambda x: pieces[int(x[1])], pieces[piece])

    def words(self, frame, slot="verdict", setting=""):
        return soup(self.html(frame["looks"][setting][slot])).text


def number(readout):
    return float(readout.replace("−", "-"))
