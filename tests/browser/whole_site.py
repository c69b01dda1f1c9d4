"""Move every slider of the whole course's site, and compare what it says with the live widgets.

python -m tests.browser.whole_site [FOLDER]

With no folder the site is built first. It takes some minutes, so it is no part of the suite.
"""

import contextlib
import io
import random
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import ipywidgets as w
import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from playwright.sync_api import sync_playwright

from nyqwidget.command import course_notebooks, main
from nyqwidget.export.site.running import read_notebook
from nyqwidget.widgets.exercise import Exercise
from nyqwidget.widgets.lifetime import close_tree
from nyqwidget.widgets.offline.showing import _leaves
from nyqwidget.widgets.tuner import Tuner
from tests.browser.harness import QUIET, find_chromium
from tests.browser.site_pages import Shown, open_offline, overflow
from tests.export.site.notebooks import number, soup

RANDOM_DRAGS = 8  # of each picture, so that its sliders leave their start together
# In the page, since a journey from here to each of some thousand stops would take minutes.
EVERY_STOP = """slider => {
    const box = slider.closest(".picture"), stops = [], all = x => [...box.querySelectorAll(x)];
    while (!stops.some(x => x.place == slider.value)) {
        box.querySelector(".check")?.click();
        stops.push({
            place: slider.value,
            values: all("output").map(x => [x.parentNode.firstElementChild.textContent, x.value]),
            words: all("[data-slot=feedback], [data-slot=verdict]")[0].textContent,
            drawn: all(".panel").map(x => x.innerHTML).join(),
        });
        slider.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
    }
    return stops.map(x => ({...x, drawn: stops.findIndex(y => y.drawn == x.drawn)}));
}"""
ANSWER = {"P": "1", "C": "1", "stable": "yes"}


def reading(shown):
    """Return the sliders' values, with the verdict or an exercise's feedback."""
    is_task = shown.box.locator(".check").count()
    if is_task:
        shown.box.locator(".check").dispatch_event("click")  # a real one might scroll the page
    return shown.values(), shown.words("feedback" if is_task else "verdict")


def readings_of(shown):
    """Yield a reading at every stop of each slider from the start, and after random drags."""
    if shown.box.locator(".reveal").is_visible():
        assert shown.words("verdict") == ""
        shown.press("reveal verdict")
    for menu in shown.box.locator("[data-part]").all():
        menu.select_option(ANSWER[menu.get_attribute("data-part")])
    yield reading(shown)
    labels = [x.get_attribute("aria-label") for x in shown.box.get_by_role("slider").all()]
    for label in labels:
        shown.press("reset")
        shown.slider(label).press("Home")
        stops = shown.slider(label).evaluate(EVERY_STOP)
        assert len(stops) > 4, f"{label} has only {len(stops)} stops"
        assert len({x["drawn"] for x in stops}) > len(stops) / 2, f"{label} draws nothing new"
        yield from (({k: number(x) for k, x in y["values"]}, y["words"]) for y in stops)
    chance = random.Random(0)
    for _ in range(RANDOM_DRAGS if len(labels) > 1 else 0):
        shown.move(chance.choice(labels), chance.random())
        yield reading(shown)


def read_page(page, path):
    """Check a page's links, maths and width, and return the readings of each picture."""
    page.goto(path.as_uri())
    for link in soup(path.read_text(encoding="utf-8")).select("a[href]"):
        if not (address := urlsplit(link["href"])).scheme:
            target = path.parent / unquote(address.path or path.name)
            assert target.is_file(), link
            if address.fragment:
                assert soup(target.read_bytes()).find(id=unquote(address.fragment)), link
    assert not page.locator("code.tex").all_text_contents()
    found = [list(readings_of(Shown(page, i))) for i in range(page.locator(".picture").count())]
    page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
    page.set_viewport_size({"width": 360, "height": 700})
    assert overflow(page) <= 0, f"{path.name} is wider than a phone"
    assert page.logged_errors == []
    return found


def live_words(widget, values):
    for slider in widget.sliders.values():
        if slider.description in values:
            slider.value = values[slider.description]
            assert slider.value == values[slider.description]
    if isinstance(widget, Tuner):
        return soup(widget._verdict.value).text
    if isinstance(widget, Exercise):
        widget.check(P=1, C=1, stable=True)
        return soup(widget._feedback.value).text
    widget.show_verdict = True
    return widget.error or soup(widget._picture.verdict.value).text


def compare(notebook, pictures):
    """Run a notebook here, and put each live widget where its picture's sliders were."""
    shell, widgets = InteractiveShell.instance(), []
    shell.reset()
    for kind in (w.Widget, w.VBox, w.HBox):
        shell.display_formatter.ipython_display_formatter.for_type(kind, widgets.append)
    for cell in read_notebook(notebook).cells.values():
        if cell.cell_type == "code":
            with contextlib.redirect_stdout(io.StringIO()):
                shell.run_cell(cell.source).raise_error()
    ours = [x for box in widgets for x in _leaves(box) if hasattr(x, "sliders")]
    wrong = [
        f"{notebook.name}, picture {i}, {values}: {words!r}, but live {live!r}"
        for i, (widget, readings) in enumerate(zip(ours, pictures, strict=True), 1)
        for values, words in readings
        if (live := live_words(widget, values)) != words or not words
    ]
    close_tree(*widgets)
    return wrong


def check(site):
    read = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        for path in sorted(site.glob("*.html")):
            with open_offline(browser, site.as_uri()) as page:
                read[path.stem] = read_page(page, path)
            print(f"{path.name}: read", flush=True)
    matplotlib.use("agg")
    wrong = []
    for notebook in course_notebooks():
        pictures = read[notebook.stem]
        wrong += (found := compare(notebook, pictures))
        counts = f"{len(pictures)} pictures, {sum(map(len, pictures))} positions"
        print(f"{notebook.name}: {counts}, {len(found)} differ", flush=True)
    sys.exit("\n".join(wrong) or None)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if not sys.argv[1:]:
            main(["site", scratch])
        check(Path([*sys.argv[1:], scratch][0]).resolve())
