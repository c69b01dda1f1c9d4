"""Keep a Jupyter server and its kernels within Binder's memory, by stopping the stalest kernel.

The cells are in the browser, and stay there. What was entered in widgets is written down first
(nyqwidget/widgets/keeping.py), and the notebook says what happened. This file imports nothing of
nyqwidget's, which would cost the server 60 MB.
"""

import asyncio
import os
from contextlib import suppress
from typing import Any

import psutil
from jupyter_core.paths import jupyter_runtime_dir
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError
from traitlets import Float

NOTICE = (
    "This notebook's kernel was stopped, to leave memory for the notebooks that you used since. "
    "Nothing that you typed is lost. Run the cells again, and each widget that you had changed "
    "offers to bring your changes back."
)
FULL = (
    "There is no memory for another notebook while the others are running. Wait for them, or "
    "interrupt one, and then run a cell here."
)
# A notebook in which nothing has been run loses nothing, and needs no notice.
FAREWELL = f"""
if "nyqwidget.widgets.keeping" in __import__("sys").modules:
    __import__("sys").modules["nyqwidget.widgets.keeping"].put_away()
get_ipython().display_pub.publish(
    {{"text/plain": {NOTICE!r} if get_ipython().execution_count > 1 else ""}},
    {{"nyqwidget": "stopped"}},
)
"""
LOOK_EVERY = 1.0  # seconds
LAST_WORDS = 1.0  # seconds for the notice to reach the browser


class ThriftyKernelManager(AsyncMappingKernelManager):
    budget = Float(950, help="Megabytes for the server and its kernels.").tag(config=True)
    allowance = Float(230, help="Megabytes that any kernel is expected to reach.").tag(config=True)
    patience = Float(90, help="Seconds that a new kernel waits for a busy one.").tag(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._turn = asyncio.Lock()
        self._is_closing = False
        self._watch = PeriodicCallback(self._look, 1000 * LOOK_EVERY)

    async def start_kernel(self, **options: Any) -> str:
        kept = os.path.join(jupyter_runtime_dir(), "nyqwidget-kept")
        options["env"] = {"OPENBLAS_NUM_THREADS": "1", **options.get("env", os.environ)}
        options["env"]["NYQWIDGET_KEPT"] = kept
        deadline = asyncio.get_running_loop().time() + self.patience
        async with self._turn:
            while not self._is_closing and self._is_full():
                if not await self._stop_one(self._stalest_first()):
                    if asyncio.get_running_loop().time() > deadline:
                        raise HTTPError(503, FULL)
                    await asyncio.sleep(LOOK_EVERY)
            if self._is_closing:
                raise HTTPError(503, "The server is shutting down.")
            if not self._watch.is_running():
                self._watch.start()
            return await super().start_kernel(**options)

    async def shutdown_all(self, now: bool = False) -> None:
        """Empty the queue first: Jupyter never finishes stopping if a kernel is half started."""
        self._is_closing = True
        self._watch.stop()
        async with self._turn:
            await super().shutdown_all(now)

    def _is_full(self) -> bool:
        return bool(self.list_kernel_ids()) and self._claimed() + self.allowance > self.budget

    async def _look(self) -> None:
        """Make room for a kernel that has outgrown its allowance. The one in use is spared."""
        if not self._turn.locked():
            async with self._turn:
                if self._claimed() > self.budget:
                    await self._stop_one(self._stalest_first()[:-1])

    def _claimed(self) -> float:
        pids = (
            getattr(self.get_kernel(x).provisioner, "pid", None) for x in self.list_kernel_ids()
        )
        kernels = (max(_megabytes(pid) if pid else 0, self.allowance) for pid in pids)
        return _megabytes(os.getpid()) + sum(kernels)

    def _stalest_first(self) -> list[str]:
        return sorted(self.list_kernel_ids(), key=lambda x: self.get_kernel(x).last_activity)

    async def _stop_one(self, candidates: list[str]) -> bool:
        """Stop the first that is not at work, and tell whether there was one."""
        for kernel_id in candidates:
            if kernel_id in self and self.get_kernel(kernel_id).execution_state != "busy":
                await self._stop(kernel_id)
                return True
        return False

    async def _stop(self, kernel_id: str) -> None:
        self.log.info("Stopping kernel %s, to stay within %d MB.", kernel_id, self.budget)
        client = self.get_kernel(kernel_id).client()
        client.session = client.session.clone()  # the server's own identity is in use
        client.session.session = os.urandom(16).hex()
        try:
            # It waits its turn behind any cells that are queued. A kernel that has died is mute.
            with suppress(TimeoutError):
                await client.execute(FAREWELL, silent=True, reply=True, timeout=self.patience)
        finally:
            client.stop_channels()
        # A page that hears the notice ends its session itself.
        await asyncio.sleep(LAST_WORDS)
        if kernel_id in self and not self.get_kernel(kernel_id).shutting_down:
            await self.shutdown_kernel(kernel_id, now=True)
        while kernel_id in self:
            await asyncio.sleep(LOOK_EVERY / 10)


def _megabytes(pid: int) -> float:
    try:
        return psutil.Process(pid).memory_info().rss / 1e6
    except psutil.Error:
        return 0


c = get_config()  # noqa: F821 (Jupyter provides it)
c.ServerApp.kernel_manager_class = ThriftyKernelManager
c.ServerApp.tornado_settings.update({"page_config_data": {"nyqwidgetStopsKernels": True}})
