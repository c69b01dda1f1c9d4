"""Put work off for a moment, and do it unless it is called off first."""

import asyncio
import threading
from collections.abc import Callable

from nyqwidget.widgets.basics import Flag

BY_HAND = Flag()  # true while a slider's move that came from the browser is handled


def can_wait() -> bool:
    """Tell whether anyone is watching. A script needs each picture whole before its next line."""
    return bool(BY_HAND) or _running_loop() is not None


class Later:
    """One action that is waiting: on the kernel's event loop or, for a host with none, a thread."""

    _waiting: asyncio.TimerHandle | threading.Timer | None = None

    @property
    def is_waiting(self) -> bool:
        """True from `start` until `cancel`, which the action itself is to call."""
        return self._waiting is not None

    def start(self, seconds: float, action: Callable[[], object]) -> None:
        self.cancel()
        if loop := _running_loop():
            self._waiting = loop.call_later(seconds, action)
        else:
            self._waiting = timer = threading.Timer(seconds, action)
            timer.daemon = True
            timer.start()

    def cancel(self) -> None:
        if self._waiting is not None:
            self._waiting.cancel()
            self._waiting = None


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
