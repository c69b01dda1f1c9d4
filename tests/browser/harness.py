"""Real Jupyter front ends on loopback, and a headless Chromium to drive them."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
import numpy as np
import psutil

BINDER = Path(__file__).parents[2] / "binder" / "jupyter_server_config.py"
LAPTOP = {"width": 1366, "height": 768}
PROJECTOR = {"width": 1920, "height": 1080}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SETTINGS = {
    "@jupyterlab/apputils-extension/notification": '{"fetchNews": "false"}',
    "@jupyterlab/apputils-extension/themes": '{"adaptive-theme": true}',
    "@jupyterlab/notebook-extension/tracker": '{"windowingMode": "none"}',
}


def open_page(browser, **options):
    page = browser.new_page(viewport=LAPTOP, **options)
    page.logged_errors = errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    return page


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def isolated_environment(home):
    """Keep the servers away from the user's own Jupyter settings."""
    for plugin, content in SETTINGS.items():
        path = home / "settings" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return os.environ | {name: str(home / x) for name, x in folders.items()} | {"PATH": path}


@contextmanager
def serving(command, port, home, **options):
    """Run a server until the block ends, once it answers."""
    with open(home / f"server-{port}.log", "w", encoding="utf-8") as log:
        server = subprocess.Popen(
            command, env=isolated_environment(home), stdout=log, stderr=log, **options
        )
        try:
            deadline = time.monotonic() + 90
            while not _answers(port):
                assert server.poll() is None, Path(log.name).read_text("utf-8", "replace")
                assert time.monotonic() < deadline, "the server did not start"
                time.sleep(0.2)
            yield server
        finally:
            server.terminate()
            server.wait(30)


def megabytes(server):
    """Return the resident memory of a server and its kernels. What they share counts in each."""
    root, total = psutil.Process(server.pid), 0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


def _answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Jupyter:
    """One server, which has both JupyterLab and Notebook 7."""

    def __init__(self, folder):
        self.folder, self.port, self.token = folder, free_port(), secrets.token_hex(16)

    def serve(self, *options):
        command = [
            sys.executable,
            "-m",
            "jupyterlab",
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            f"--port={self.port}",
            f"--IdentityProvider.token={self.token}",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            "--LabApp.expose_app_in_browser=True",
            "--JupyterNotebookApp.expose_app_in_browser=True",
            *options,
        ]
        return serving(command, self.port, self.folder, cwd=self.folder)

    def url(self, path):
        return f"http://127.0.0.1:{self.port}/{path}{'&' if '?' in path else '?'}token={self.token}"

    def run(self, page, *cells, front_end="lab", ready=".nyq .bqplot .curve"):
        """Open a new notebook with these cells, and run them."""
        name = write_notebook(self.folder, *cells).stem
        place = f"lab/workspaces/{name}/tree" if front_end == "lab" else "notebooks"
        page.goto(self.url(f"{place}/{name}.ipynb"))
        wait_for_kernel(page)
        page.logged_errors.clear()  # those of the front end's own start, before any cell has run
        run_all(page)
        page.locator(ready).first.wait_for(state="attached")
        return self.folder / f"{name}.ipynb"

    def sessions(self):
        with urllib.request.urlopen(self.url("api/sessions")) as answer:
            return json.load(answer)

    def stop_kernels(self):
        for session in self.sessions():
            request = urllib.request.Request(
                self.url(f"api/sessions/{session['id']}"), method="DELETE"
            )
            urllib.request.urlopen(request).close()


def write_notebook(folder, *cells):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(x) for x in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    path = folder / f"{secrets.token_hex(4)}.ipynb"
    nbformat.write(notebook, path)
    return path


def write_scan(path, gain=12):
    """Write gain/(s+1)³ as measured data. It is stable below 8."""
    hertz = np.geomspace(1e-3, 10, 200)
    values = gain / (2j * np.pi * hertz + 1) ** 3
    np.savetxt(path, np.c_[hertz, values.real, values.imag], delimiter=",", header="f,re,im")
    return path


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.locator(".nyq .widget-upload").first.click()
    chooser.value.set_files(path)


def wait_for_kernel(page):
    page.wait_for_function(
        """() => {
            const session = window.jupyterapp?.shell.currentWidget?.sessionContext;
            return session?.isReady && session.kernelDisplayStatus === "idle";
        }"""
    )


def run_all(page):
    page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-all-cells') }")


def open_notebook(page, name):
    """Open it in a tab of JupyterLab, or go to the tab that it has."""
    page.wait_for_function("() => window.jupyterapp?.commands.hasCommand('notebook:run-all-cells')")
    page.evaluate(
        """async path => {
            await jupyterapp.restored;
            const panel = await jupyterapp.commands.execute("docmanager:open", {path});
            await panel.sessionContext.ready;
        }""",
        name,
    )
    page.wait_for_function(
        "path => jupyterapp.shell.currentWidget?.context?.path === path", arg=name
    )


def run_all_and_wait(page):
    left_out = page.evaluate(
        """async () => {
            await jupyterapp.commands.execute("notebook:run-all-cells");
            return jupyterapp.shell.currentWidget.model.toJSON().cells.filter(
                x => x.outputs && (!x.execution_count || x.outputs.some(y => y.ename))
            ).map(x => x.source);
        }"""
    )
    assert left_out == [], "these cells failed, or were not run"


def slider_named(page, name):
    return page.locator(".widget-slider").filter(has=page.get_by_text(name, exact=True))


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, stop, steps=12):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*stop, steps=steps)
    page.mouse.up()


def drag_slider(page, slider, share, steps=12):
    start = centre(slider.locator(".noUi-handle, .ui-slider-handle"))  # ipywidgets 8, or 7
    track = slider.locator(".noUi-base, .ui-slider").bounding_box()
    drag(page, start, (track["x"] + share * track["width"], start[1]), steps)


def button_named(page, name):
    return page.locator(".nyq").get_by_role("button", name=name, exact=True)


def check_answers(page, poles, turns, stable):
    for name, answer in (("P", poles), ("C", turns), ("stable?", stable)):
        page.get_by_label(name, exact=True).select_option(answer)
    button_named(page, "check").click()


def panel(page, title):
    return page.locator(".nyq .bqplot.figure").filter(has_text=title)


def box_of(locator):
    """Return the left, top, right and bottom, in the window."""
    box = locator.bounding_box()
    return box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]


def font_size(locator):
    return locator.evaluate("x => parseFloat(getComputedStyle(x).fontSize)")


def point_on(path, share):
    """Return where a point so far along a path is in the window."""
    return path.evaluate(
        """(path, share) => {
            const point = path.getPointAtLength(share * path.getTotalLength());
            const placed = point.matrixTransform(path.getScreenCTM());
            return [placed.x, placed.y];
        }""",
        share,
    )


def drawn_locus(page):
    """Return the path of the first segment in the λ-plane."""
    return panel(page, "λ-plane").locator('path.line[style*="rgb(98, 184, 238)"]').first
