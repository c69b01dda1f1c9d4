"""Retake the README's screenshot and animation, in JupyterLab."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.harness import QUIET, Jupyter, find_chromium, open_page, slider_named

DOCS = Path(__file__).parents[2] / "docs"
CELL = "import nyqwidget as nq; nq.explore()"


def step_through(page, name, presses, frames):
    handle = slider_named(page, name).locator(".noUi-handle")
    for _ in range(frames):
        for _ in range(presses):
            handle.press("ArrowRight")
        page.wait_for_timeout(400)
        yield Image.open(io.BytesIO(page.locator(".nyq").screenshot())).convert("RGB")


def take_pictures(page):
    frames = list(step_through(page, "K", 10, 10))
    Image.open(io.BytesIO(page.screenshot())).quantize(200, Image.Quantize.FASTOCTREE).save(
        DOCS / "explorer.png"
    )
    frames += step_through(page, "ω", 10, 24)
    colours = frames[-5].quantize(120, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    pauses = [900, *[250] * 8, 1200, *[160] * 23, 2000]
    first.save(DOCS / "explorer.gif", save_all=True, append_images=rest, duration=pauses, loop=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        jupyter = Jupyter(Path(folder))
        with jupyter.serve(), sync_playwright() as playwright:
            page = open_page(
                playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
            )
            jupyter.run(page, CELL)
            page.evaluate("window.jupyterapp.shell.collapseLeft()")
            take_pictures(page)
