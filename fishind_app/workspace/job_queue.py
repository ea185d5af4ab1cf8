"""The queue of background jobs. Each request has a ticket, and equal requests share one job."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from fishind_app.errors import InputError

Report = Callable[[Any], None]  # of progress
# It reports as it goes, and gives up once the second says that it is no longer wanted.
Work = Callable[[Report, Callable[[], bool]], Any]

_KEEP_SECONDS = 3600  # how a job ended, for a tab that was asleep
_MOST_TICKETS = 10_000


class JobFailed(Exception):
    """With a cause that can follow “It failed:”."""


class JobStopped(JobFailed):
    def __init__(self) -> None:
        super().__init__("its process stopped")


@dataclass(frozen=True)
class Status:
    stage: Literal["waiting", "running", "done", "failed", "cancelled", "unknown"]
    # In those stages: its place from 1, its last progress, its result, and the cause.
    value: Any = None


@dataclass(eq=False)
class _Job:
    key: str
    work: Work
    tickets: set[str] = field(default_factory=set)
    progress: Any = None


class JobQueue:
    def __init__(self, at_once: int, most_waiting: int) -> None:
        self._at_once, self._most_waiting, self._lock = at_once, most_waiting, threading.Lock()
        self._running: list[_Job] = []
        self._waiting: list[_Job] = []
        self._ended: dict[str, tuple[float, Status]] = {}  # by ticket, oldest first

    def join(self, ticket: str, key: str, work: Work) -> None:
        with self._lock:
            # One with no tickets has been cancelled, and is on its way out.
            jobs = [job for job in (*self._running, *self._waiting) if job.tickets]
            if same := next((job for job in jobs if job.key == key), None):
                same.tickets.add(ticket)
            elif len(jobs) >= self._at_once + self._most_waiting:
                cause = "the queue of jobs is full. Try again in a few minutes"
                self._end(ticket, Status("failed", cause))
            else:
                self._waiting.append(_Job(key, work, {ticket}))
                self._start_next()

    def leave(self, ticket: str) -> None:
        """The job stops only when nobody else wants it."""
        with self._lock:
            if job := self._job_of(ticket):
                job.tickets.remove(ticket)
                self._end(ticket, Status("cancelled"))
                self._waiting = [job for job in self._waiting if job.tickets]

    def status(self, ticket: str) -> Status:
        with self._lock:
            if (job := self._job_of(ticket)) is None:
                return self._ended.get(ticket, (0, Status("unknown")))[1]
            if job in self._waiting:
                return Status("waiting", self._waiting.index(job) + 1)
            return Status("running", job.progress)

    def _job_of(self, ticket: str) -> _Job | None:
        return next((j for j in (*self._running, *self._waiting) if ticket in j.tickets), None)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._at_once:
            self._running.append(job := self._waiting.pop(0))
            threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: _Job) -> None:
        try:
            result = job.work(
                lambda told: setattr(job, "progress", told), lambda: bool(job.tickets)
            )
            status = Status("done", result)
        except (JobFailed, InputError) as error:
            status = Status("failed", str(error))
        except Exception:
            logging.getLogger(__name__).exception("A job could not be run")
            status = Status("failed", "the server's log has the cause")
        with self._lock:
            for ticket in job.tickets:
                self._end(ticket, status)
            self._running.remove(job)
            self._start_next()

    def _end(self, ticket: str, status: Status) -> None:
        self._ended[ticket] = (now := time.monotonic(), status)
        while True:
            oldest, (ended, _) = next(iter(self._ended.items()))
            if now - ended < _KEEP_SECONDS and len(self._ended) <= _MOST_TICKETS:
                return
            del self._ended[oldest]
