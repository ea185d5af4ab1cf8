"""The limits that whoever runs fishind can set, each by an environment variable."""

import os
from enum import Enum

from fishind_app.errors import InputError

MB = 10**6


class Limit(Enum):
    """The variable, the default, and the least that is allowed."""

    JOBS_AT_ONCE = "FISHIND_JOBS_AT_ONCE", 2, 1
    JOBS_WAITING = "FISHIND_JOBS_WAITING", 40, 0
    RESULTS_MB = "FISHIND_RESULTS_MB", 1000, 1
    FIGURES_MB = "FISHIND_FIGURES_MB", 200, 1
    RUN_MB = "FISHIND_RUN_MB", 2000, 1
    THREADS = "FISHIND_THREADS", os.cpu_count() or 1, 1

    def __init__(self, variable: str, default: int, least: int) -> None:
        self.variable, self.default, self.least = variable, default, least

    def read(self) -> int:
        text = os.environ.get(self.variable, "").strip() or str(self.default)
        if not text.isdecimal() or not self.least <= float(text) <= 10**9:
            raise InputError(
                f'{self.variable} must be a whole number, {self.least} or more, not "{text}".'
            )
        return int(text)


def check_limits() -> None:
    for limit in Limit:
        limit.read()
