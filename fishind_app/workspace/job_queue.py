"""The queue of background jobs. Each request has a ticket, and equal requests share one job."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

from fishind_app.errors import InputError

Report = Callable[[Any], None]  # of progress
# It reports as it goes, and gives up once the second says that it is no longer wanted.
Work = Callable[[Report, Callable[[], bool]], Any]

_KEEP_SECONDS = 3600  # how a job ended, for a tab that was asleep
_MOST_TICKETS = 10_000
_SILENT_SECONDS = 90  # a browser lets a hidden tab ask only once a minute
_TURN_SECONDS = 180  # of a participant's job, if others are waiting
_REPLACED = "you started another in its place"
_ABANDONED = "it was cancelled in another tab"
_GAVE_WAY = (
    f"it ran for over {_TURN_SECONDS // 60} minutes, and others were waiting. Make it smaller, or "
    "ask an analyst to run it"
)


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


@dataclass
class _Ticket:
    owner: str
    heard: float  # when its page last asked after it


@dataclass(eq=False)
class _Job:
    key: str
    work: Work
    tickets: dict[str, _Ticket] = field(default_factory=dict)
    progress: Any = None
    started: float = 0
    was_left: bool = False

    @property
    def gives_way(self) -> bool:
        return all(ticket.owner for ticket in self.tickets.values())


class JobQueue:
    def __init__(self, at_once: int, most_waiting: int) -> None:
        self._at_once, self._most_waiting, self._lock = at_once, most_waiting, threading.Lock()
        self._running: list[_Job] = []
        self._waiting: list[_Job] = []
        self._ended: dict[str, tuple[float, Status]] = {}  # by ticket, oldest first

    def join(self, ticket: str, key: str, work: Work, owner: str = "") -> None:
        """A participant's has an `owner`, who has one job at a time, and gives way to others."""
        with self._lock:
            for other in (job for job in self._wanted() if owner and job.key != key):
                earlier = [name for name, one in other.tickets.items() if one.owner == owner]
                self._take_from(other, earlier, Status("failed", _REPLACED))
            jobs = self._wanted()
            if (job := next((job for job in jobs if job.key == key), None)) is None:
                ahead = [job for job in jobs if owner or not job.gives_way]
                if len(ahead) >= self._at_once + self._most_waiting:
                    cause = "the queue of jobs is full. Try again in a few minutes"
                    self._end(ticket, Status("failed", cause))
                    return
                self._waiting.append(job := _Job(key, work))
            job.tickets[ticket] = _Ticket(owner, time.monotonic())
            self._waiting.sort(key=lambda job: job.gives_way)
            self._start_next()

    def leave(self, ticket: str) -> None:
        """The job stops only when nobody else wants it."""
        with self._lock:
            if job := self._job_of(ticket):
                job.was_left = True
                self._take_from(job, [ticket], Status("cancelled"))

    def status(self, ticket: str) -> Status:
        with self._lock:
            if (job := self._job_of(ticket)) is None:
                return self._ended.get(ticket, (0, Status("unknown")))[1]
            job.tickets[ticket].heard = time.monotonic()
            if job in self._waiting:
                return Status("waiting", self._waiting.index(job) + 1)
            return Status("running", job.progress)

    def _wanted(self) -> list[_Job]:
        """One with no tickets has been cancelled, and is on its way out."""
        return [job for job in (*self._running, *self._waiting) if job.tickets]

    def _is_wanted(self, job: _Job) -> bool:
        with self._lock:
            now = time.monotonic()
            # A page that was reloaded leaves a ticket behind, which must not outvote its Cancel.
            if job.was_left and all(now - t.heard > _SILENT_SECONDS for t in job.tickets.values()):
                self._take_from(job, [*job.tickets], Status("failed", _ABANDONED))
            is_in_the_way = self._waiting and len(self._wanted()) > self._at_once
            if job.gives_way and is_in_the_way and now - job.started > _TURN_SECONDS:
                self._take_from(job, [*job.tickets], Status("failed", _GAVE_WAY))
            return bool(job.tickets)

    def _take_from(self, job: _Job, tickets: list[str], status: Status) -> None:
        for ticket in tickets:
            del job.tickets[ticket]
            self._end(ticket, status)
        self._waiting = [job for job in self._waiting if job.tickets]

    def _job_of(self, ticket: str) -> _Job | None:
        return next((j for j in (*self._running, *self._waiting) if ticket in j.tickets), None)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._at_once:
            self._running.append(job := self._waiting.pop(0))
            job.started = time.monotonic()
            threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: _Job) -> None:
        try:
            result = job.work(
                lambda told: setattr(job, "progress", told), partial(self._is_wanted, job)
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
