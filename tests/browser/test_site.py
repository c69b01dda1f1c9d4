"""The static site of a small notebook, in Chromium with no network."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from nyqwidget.command import main
from tests.browser.site_pages import Shown, open_offline, overflow
from tests.export.site.notebooks import code, text, write

FEW_STOPS = """import ipywidgets as w
import nyqwidget as nq
from nyqwidget.export.site import stops
stops.FINE_STEPS, stops.CURSOR_STEPS, stops.WITH_GAIN = 10, 2, 4
stops.GRID_SIDES, stops.COSTLY_STEPS = {2: 3}, 1
%load_ext nyqwidget"""
PAIR = """a, b = (nq.explore(f"1/(s-{p})", panels="loci", gain=(0, 4, 3)) for p in (1, 2))
w.link((a, "gain"), (b, "gain"))
w.HBox([a, b])"""
TUNER = """region = nq.Sector(slope=1, margin=2)
nq.explore_polak("k/(s+1)", params={"k": (0.1, 4, 0.5)}, region=region, reference=[-3])"""
MATRIX = r"$$\begin{bmatrix}1 & 2\\ 3 & 4\\ 5 & 6\end{bmatrix}$$"
CELLS = [
    text(f"# One\n\nAt $K = 25$.\n\n<details><summary>Answer</summary>{MATRIX}</details>"),
    code(FEW_STOPS),
    code("%%nyquist K=0:50:16 show_verdict=False\n[[4, K/(s+2)], [(s+2)/(s+1), 4]]"),
    code("raise AssertionError('a spoiler')", "check"),
    code(PAIR),
    code(TUNER),
    code('nq.exercise("3/(s-1)", gain=(0, 2, 1))'),
    code('nq.explore("1/(T(s+1))", params={"T": (0, 1, 1)}, panels="loci")'),
    code('nq.explore("[[1, 0], [0, 2]]/(s-1)", panels="map", loop_gains=[(0, 2, 2)] * 2)'),
    code("with w.Output():\n    print('caught')"),
    code('print("<b>" + "drawn")\nnq.analyze("1/(s+1)").plot();', "figure"),
]


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    write(folder / "mine/one.ipynb", *CELLS)
    write(folder / "mine/two.ipynb", text("# Two"))
    main(["site", str(folder / "a course"), "--notebooks", str(folder / "mine")])
    return folder / "a course"


@pytest.fixture
def page(browser, site):
    page = open_offline(browser, site.as_uri())
    page.goto((site / "one.html").as_uri())
    yield page
    page.close()
    assert page.logged_errors == []


def verdict_for(margin):
    return "Stable" if margin > 1e-9 else "Unstable" if margin < -1e-9 else "Marginal"


def huang(values):
    """Its closed-loop pole is at K·k²/(1 + 4k)² − 1."""
    K, k = values["K"], values["gain k"]
    return verdict_for((1 + 4 * k) ** 2 - K * k**2)


def test_the_verdict_is_hidden_until_asked_for_and_then_that_of_the_readouts(page):
    shown = Shown(page, 0)
    assert shown.move("K", 1) == {"K": 50, "gain k": 1}
    assert shown.words("verdict") == shown.words("ranges") == ""
    shown.press("reveal verdict")
    shown.step_to("K", 25)
    assert "Marginal" in shown.words("verdict")
    pictures, seen = {}, set()
    for label, shares in (("K", [0, 0.2, 0.45, 0.7, 0.9]), ("gain k", [1, 0.6]), ("K", [0.1, 1])):
        for values in shown.drag(label, *shares):
            assert huang(values) in shown.words("verdict")
            seen.add(huang(values))
            pictures[tuple(values.values())] = shown.box.locator("[data-slot=loci]").inner_html()
    assert {"Stable", "Unstable"} <= seen
    assert len(set(pictures.values())) == len(pictures) > 6
    assert shown.values()["gain k"] != 1  # the two have moved together
    shown.press("reset")
    assert shown.values() == {"K": 16, "gain k": 1}


def test_a_slider_that_must_give_way_says_so_and_the_cursor_plays(page):
    shown = Shown(page, 0)
    shown.step_to("K", 45)
    assert shown.move("gain k", 1)["K"] == 50
    expect(shown.box.locator(".remark")).to_contain_text("Moved to K = 50")
    shown.press("Play")
    expect(shown.box.locator(".readout")).to_contain_text("in all: −360°")
    assert shown.values() == {"K": 50, "gain k": 1}


def test_linked_pictures_move_together(page):
    left, right = Shown(page, 1), Shown(page, 2)
    assert left.box.bounding_box()["y"] == right.box.bounding_box()["y"]
    for leader in (left, right):
        for values in leader.drag("gain k", 0.1, 0.4, 0.9):
            assert left.values() == right.values() == values
            assert verdict_for(values["gain k"] - 1) in left.words("verdict")
            assert verdict_for(values["gain k"] - 2) in right.words("verdict")


def test_the_tuner(page):
    shown = Shown(page, 3)
    for values in shown.drag("k", 0, 1):
        assert ("Not S-stable" in shown.words("verdict")) == (values["k"] < 1)
    shown.press("reset")
    shown.press("Tune")
    assert shown.values()["k"] > 1
    assert "✓ Certified" in shown.words("verdict")


def test_an_exercise_gives_its_verdict_only_to_a_right_answer(page):
    shown = Shown(page, 4)
    shown.press("check")
    assert "Answer all three" in shown.words("feedback")
    for part, answer in {"P": "1", "C": "−1", "stable": "yes"}.items():
        shown.box.locator(f"[data-part={part}]").select_option(answer)
    shown.press("check")
    assert ("Mind the sign" in shown.words("feedback"), shown.words("verdict")) == (True, "")
    shown.box.locator("[data-part=C]").select_option("1")
    shown.press("check")
    assert "Stable" in shown.words("verdict")
    shown.move("gain k", 0.1)
    assert shown.words("feedback") == shown.words("verdict") == ""


def test_no_old_verdict_stays_where_the_loop_has_no_meaning(page):
    shown = Shown(page, 5)
    assert shown.move("T", 0)["T"] == 0
    assert shown.words("verdict").startswith("Division by zero")
    assert shown.words("loci") == shown.words("ranges") == ""


def test_the_maps_point_follows_the_mouse(page):
    shown = Shown(page, 6)
    panel = shown.box.locator("[data-slot=map]")
    panel.scroll_into_view_if_needed()
    box = panel.bounding_box()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + 5)
    page.mouse.down()
    assert "Stable" in shown.words("verdict")
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + box["height"] - 5)
    page.mouse.up()
    assert shown.values() == {"loop 1": 2, "loop 2": 0, "gain k": 1}
    assert "Unstable" in shown.words("verdict")


def test_the_text_and_its_conventions_fit_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert "spoiler" not in page.content()
    expect(page.locator(".printed")).to_have_text(["caught", "<b>drawn"])
    expect(page.locator(".plate img")).to_be_visible()
    expect(page.locator(".source pre")).to_be_hidden()
    page.get_by_text("Answer", exact=True).click()
    fonts = "document.fonts.ready.then(x => [...x].map(font => font.status))"
    assert page.evaluate(fonts) == ["loaded"]
    bracket, rows = (page.locator(f"details {x}").first.bounding_box() for x in ("mo", "mtable"))
    assert bracket["height"] > 0.9 * rows["height"] > 40
    assert overflow(page) <= 0


def test_it_works_under_a_path_of_a_server(browser, site):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        home = f"http://127.0.0.1:{server.server_port}/a%20course/"
        try:
            page = open_offline(browser, home)
            page.goto(home)
            page.get_by_role("link", name="Two").click()
            page.locator("[rel=prev]").click()
            assert Shown(page, 0).move("K", 0)["K"] == 0
            page.close()
        finally:
            server.shutdown()
    assert page.logged_errors == []
