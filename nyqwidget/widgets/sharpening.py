"""Sharpen the map in short spells, between which the kernel hears the sliders."""

import threading
from collections.abc import Callable

from nyqwidget.design.maps.survey import Survey
from nyqwidget.widgets.waiting import Later

SPELL, PAUSE = 0.025, 0.01  # seconds of work, and between spells
WHILE_MOVING = 0.1  # seconds between looks at whether the hand has come to rest
SHOWN_EVERY = 0.05  # of the progress


class Sharpening:
    """`show` draws the map again, and `is_moving` tells whether a slider has the floor."""

    def __init__(
        self, lock: threading.RLock, show: Callable[[], None], is_moving: Callable[[], bool]
    ) -> None:
        self._lock, self._show, self._is_moving, self._next = lock, show, is_moving, Later()
        self._survey: Survey | None = None
        self._shown: tuple[object, ...] = ()

    def keep_up(self, survey: Survey | None) -> None:
        """Work on this map from now on, or on none."""
        self._survey = None if survey is None or survey.is_finished else survey
        if self._survey is None:
            self._next.cancel()
        elif not self._next.is_waiting:
            self._next.start(PAUSE, self._carry_on)

    def hurry(self, seconds: float) -> None:
        with self._lock:
            self._next.cancel()
            if survey := self._survey:
                try:
                    survey.advance(seconds)
                finally:
                    now = survey.found, survey.progress // SHOWN_EVERY, survey.is_finished
                    if now != self._shown:
                        self._shown = now
                        self._show()
                self.keep_up(survey)

    def _carry_on(self) -> None:
        if self._is_moving():
            self._next.start(WHILE_MOVING, self._carry_on)
        else:
            self.hurry(SPELL)
