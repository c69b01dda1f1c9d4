"""Ten students moving sliders on a real JupyterHub, all on loopback.

Needs jupyterhub, and configurable-http-proxy on the PATH.
"""

import secrets
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import requests

from tests.benchmarks.student import Student
from tests.browser.harness import free_port, serving

STUDENTS, MOVES = 10, 100
CONFIG = """
c.JupyterHub.bind_url = "http://127.0.0.1:{port}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{hub_port}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy_port}"
c.JupyterHub.authenticator_class = "null"
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/{{username}}"
# A student who waits for the others to enrol answers no pings.
c.Spawner.args = ["--allow-root", "--ServerApp.websocket_ping_interval=0"]
c.Spawner.http_timeout = 120
c.Spawner.environment = {{"OPENBLAS_NUM_THREADS": "1"}}
c.JupyterHub.services = [{{"name": "benchmark", "api_token": "{token}"}}]
c.JupyterHub.load_roles = [{{
    "name": "benchmark",
    "services": ["benchmark"],
    "scopes": ["admin:users", "admin:servers", "access:servers"],
}}]
"""


def enrol(address, token, name):
    user, headers = f"http://{address}/hub/api/users/{name}", {"Authorization": f"token {token}"}
    for _ in range(120):  # the proxy answers before the hub does
        if requests.post(user, headers=headers, timeout=60).ok:
            break
        time.sleep(0.5)
    requests.post(f"{user}/server", headers=headers, timeout=120).raise_for_status()
    for _ in range(240):
        if requests.get(user, headers=headers, timeout=60).json()["server"]:
            break
        time.sleep(0.5)
    return Student(f"{address}/user/{name}", token)


def drag(student, pause):
    times = []
    for value in np.linspace(1.01, 49, MOVES).round(2).tolist():
        times.append(student.move(value))
        time.sleep(max(pause - times[-1], 0))
    return times


def run():
    port, token = free_port(), secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as folder:
        config = CONFIG.format(
            port=port, hub_port=free_port(), proxy_port=free_port(), folder=folder, token=token
        )
        Path(folder, "jupyterhub_config.py").write_text(config, encoding="utf-8")
        with serving([sys.executable, "-m", "jupyterhub"], port, Path(folder), cwd=folder):
            students = [enrol(f"127.0.0.1:{port}", token, f"student{i}") for i in range(STUDENTS)]
            for name, pause in (("five moves a second each", 0.2), ("all dragging flat out", 0)):
                with ThreadPoolExecutor(STUDENTS) as pool:
                    times = 1e3 * np.ravel(list(pool.map(drag, students, [pause] * STUDENTS)))
                print(
                    f"{name}: median {np.median(times):.0f} ms, 95th percentile "
                    f"{np.percentile(times, 95):.0f} ms"
                )
            kernels = [student.megabytes for student in students]
            servers = [student.process.parent().memory_info().rss / 2**20 for student in students]
            print(
                f"each kernel: {min(kernels):.0f} to {max(kernels):.0f} MB; each server: "
                f"up to {max(servers):.0f} MB"
            )
    return max(kernels) < 250
