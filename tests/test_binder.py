"""Binder's kernel manager, with real kernels. tests/browser/test_binder.py adds the browser."""

import asyncio
import os
import runpy
import subprocess
from pathlib import Path

import pytest
from tornado.web import HTTPError
from traitlets.config import Config

ROOT = Path(__file__).parent.parent
SPACIOUS = 10_000  # megabytes for a kernel, beside which this process's own do not count


def manager_class(path=ROOT / "binder" / "jupyter_server_config.py"):
    config = Config()
    runpy.run_path(path, {"get_config": lambda: config})
    return config.ServerApp.kernel_manager_class


@pytest.mark.skipif(os.name != "posix", reason="the script is for Binder's Linux")
def test_the_build_puts_the_settings_where_the_server_reads_them(tmp_path):
    (tmp_path / "python").write_text("#!/bin/sh\n", encoding="utf-8")  # installs nothing
    (tmp_path / "python").chmod(0o755)
    environment = {"HOME": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    subprocess.run(["binder/postBuild"], cwd=ROOT, env=environment, check=True)
    assert manager_class(tmp_path / ".jupyter" / "jupyter_server_config.py")().budget < 1000


def test_an_idle_kernel_makes_room_and_a_busy_one_never_does(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager = manager_class()(
        allowance=SPACIOUS, budget=2.5 * SPACIOUS, connection_dir=str(tmp_path)
    )

    async def start(code, state):
        kernel_id = await manager.start_kernel()
        kernel = manager.get_kernel(kernel_id)
        client = kernel.client()
        client.start_channels()
        await client.wait_for_ready(60)
        async with asyncio.timeout(60):
            while kernel.execution_state != "busy":  # the manager may not be listening yet
                client.execute(code)
                await asyncio.sleep(0.05)
            while kernel.execution_state != state:
                await asyncio.sleep(0.05)
        client.stop_channels()
        return kernel_id

    async def study():
        try:
            busy = await start("import time; time.sleep(600)", "busy")
            await start("import time; time.sleep(0.2)", "idle")
            third = await start("import time; time.sleep(600)", "busy")
            assert set(manager.list_kernel_ids()) == {busy, third}
            manager.patience = 0
            with pytest.raises(HTTPError, match="no memory for another notebook"):
                await manager.start_kernel()
            assert set(manager.list_kernel_ids()) == {busy, third}
        finally:
            await manager.shutdown_all(now=True)

    asyncio.run(study())


def test_the_server_stops_while_notebooks_are_queued_for_a_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager = manager_class()(
        allowance=SPACIOUS, budget=1.5 * SPACIOUS, connection_dir=str(tmp_path)
    )

    async def reload_and_quit():
        starts = [asyncio.create_task(manager.start_kernel()) for _ in range(3)]
        await asyncio.sleep(0)  # the first is now half started, and the others wait
        try:
            await manager.shutdown_all(now=True)
        finally:
            outcomes = await asyncio.gather(*starts, return_exceptions=True)
            left = manager.list_kernel_ids()
            await manager.shutdown_all(now=True)
        return left, [isinstance(x, HTTPError) for x in outcomes]

    assert asyncio.run(reload_and_quit()) == ([], [False, True, True])
