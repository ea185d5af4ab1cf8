import subprocess
import sys
import threading

import psutil
import pytest

from fishind_app.cli.main import main
from fishind_app.workspace import job_queue
from fishind_app.workspace.job_queue import JobFailed, JobQueue, Status
from tests.servers import has_ended, wait_for


class Held:
    """Work that lasts until it is let go, or is not wanted."""

    def __init__(self, result=None):
        self.result, self.starts, self.go, self.gave_up = result, 0, threading.Event(), False

    def __call__(self, report, is_wanted):
        self.starts += 1
        report("halfway")
        while is_wanted() and not self.go.wait(0.01):
            pass
        self.gave_up = not is_wanted()
        return self.result


def reaches(queue, ticket, *status):
    return wait_for(lambda: queue.status(ticket) == Status(*status), 10)


def test_jobs_wait_their_turn_and_a_full_queue_refuses():
    queue, jobs = JobQueue(at_once=1, most_waiting=2), {name: Held(name) for name in "abcd"}
    for name, job in jobs.items():
        queue.join(name, name, job)
    reaches(queue, "a", "running", "halfway")
    assert [queue.status(name) for name in "bc"] == [Status("waiting", 1), Status("waiting", 2)]
    assert "the queue of jobs is full" in queue.status("d").value
    queue.join("c again", "c", Held())  # which adds no job, so there is room
    queue.leave("b")
    assert queue.status("c again") == Status("waiting", 1)
    for job in jobs.values():
        job.go.set()
    reaches(queue, "c again", "done", "c")
    assert [job.starts for job in jobs.values()] == [1, 0, 1, 0]


def test_equal_requests_share_a_job_that_stops_only_when_all_have_cancelled():
    queue, kept, dropped = JobQueue(2, 0), Held(42), Held()
    for person in ("one", "two"):
        queue.join(f"{person} kept", "kept", kept)
        queue.join(f"{person} dropped", "dropped", dropped)
    for ticket in ("one kept", "one dropped", "two dropped"):
        queue.leave(ticket)
    wait_for(lambda: dropped.gave_up, 10)
    kept.go.set()
    reaches(queue, "two kept", "done", 42)
    assert (queue.status("one kept").stage, kept.starts, kept.gave_up) == ("cancelled", 1, False)


def test_the_ticket_of_a_reloaded_page_does_not_outvote_cancel(monkeypatch):
    monkeypatch.setattr(job_queue, "_SILENT_SECONDS", 0)
    queue, closed, reloaded = JobQueue(2, 0), Held(1), Held()
    queue.join("closed", "a", closed)
    for ticket in ("before", "after"):
        queue.join(ticket, "b", reloaded)
    queue.leave("after")
    wait_for(lambda: reloaded.gave_up, 10)
    closed.go.set()
    reaches(queue, "closed", "done", 1)


def test_a_participant_has_one_place_and_an_analyst_goes_first():
    queue, running = JobQueue(at_once=1, most_waiting=1), Held()
    queue.join("ann", "a", running, "Ann")
    for n in range(3):
        queue.join(f"bea {n}", f"b{n}", lambda *_: "hers", "Bea")
    assert queue.status("bea 1") == Status("failed", "you started another in its place")
    queue.join("analyst", "c", lambda *_: "theirs")
    assert [queue.status(ticket).value for ticket in ("analyst", "bea 2")] == [1, 2]
    running.go.set()
    reaches(queue, "bea 2", "done", "hers")


def test_a_participants_long_job_gives_way_only_when_others_wait(monkeypatch):
    monkeypatch.setattr(job_queue, "_TURN_SECONDS", 0)
    queue, analysts, long = JobQueue(2, 1), Held(), Held()
    queue.join("analyst", "a", analysts)
    queue.join("ann", "b", long, "Ann")
    reaches(queue, "ann", "running", "halfway")
    queue.join("bea", "c", lambda *_: "hers", "Bea")
    reaches(queue, "bea", "done", "hers")
    assert "others were waiting" in queue.status("ann").value
    assert (long.gave_up, queue.status("analyst").stage) == (True, "running")
    analysts.go.set()


def test_a_failure_frees_its_place():
    def fail(report, is_wanted):
        raise JobFailed("it broke")

    queue = JobQueue(1, 1)
    queue.join("a", "a", fail)
    queue.join("b", "b", lambda report, is_wanted: "next")
    reaches(queue, "b", "done", "next")
    assert (queue.status("a"), queue.status("z").stage) == (Status("failed", "it broke"), "unknown")


PARENT = """
import sys, multiprocess
from fishind_app.workspace.job_process import run_in_process

def task(report):
    import os
    report(os.getpid())
    while True:
        pass

context = multiprocess.get_context(sys.argv[1])
run_in_process(context, task, lambda pid: print(pid, flush=True), lambda: True)
"""


@pytest.mark.parametrize("method", ["spawn", "forkserver"][: 1 + (sys.platform == "linux")])
def test_a_job_has_low_priority_and_ends_when_its_server_is_killed(method):
    with subprocess.Popen([sys.executable, "-c", PARENT, method], stdout=subprocess.PIPE) as parent:
        try:
            job = psutil.Process(int(parent.stdout.readline()))
            assert job.nice() >= 4
        finally:
            parent.kill()
    try:
        wait_for(lambda: has_ended(job), 10)
    finally:
        if not has_ended(job):
            job.kill()


@pytest.mark.parametrize("typed", ["0", "two", "1.5", "-1", "9" * 5000])
def test_a_limit_that_is_not_a_count_is_named(monkeypatch, capsys, typed):
    monkeypatch.setenv("FISHIND_RUN_MB", typed)
    assert main(["mse", "spencer-gulf"]) == 2
    assert "FISHIND_RUN_MB must be a whole number, 1 or more" in capsys.readouterr().err
