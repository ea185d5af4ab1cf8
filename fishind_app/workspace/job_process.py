"""Running a job in a process of its own, which gives way to the server and ends with it."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import multiprocess
import psutil
from multiprocess.reduction import ForkingPickler

from fishind_app.errors import InputError
from fishind_app.workspace.job_queue import JobFailed, JobStopped, Report

_NICE = 4  # any more, and a job would hardly move on a computer that is busy with other things
_POLL_SECONDS = 0.1


def lower_priority() -> None:
    """Call it before starting threads: on Linux each has its own, which it inherits."""
    with suppress(psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process().nice(max(_NICE, psutil.Process().nice()))


def run_in_process(
    context: Any, task: Callable[[Report], Any], report: Report, is_wanted: Callable[[], bool]
) -> Any:
    """As `Work`. It reports through a pipe, so that killing it can leave no lock held."""
    receiver, sender = context.Pipe(duplex=False)
    # Packed, so that a spawned process does the imports for it at the lower priority.
    packed = bytes(ForkingPickler.dumps(task))
    process = context.Process(target=_run, args=(packed, sender), daemon=True)
    with receiver:
        with sender:
            process.start()
        try:
            while is_wanted():
                if receiver.poll(_POLL_SECONDS):
                    kind, value = receiver.recv()
                    if kind == "result":
                        return value
                    if kind == "failure":
                        raise JobFailed(value)
                    report(value)
        except (EOFError, OSError):
            pass
        finally:
            process.kill()
            process.join()
    raise JobStopped


def _run(packed: bytes, sender: Any) -> None:
    lower_priority()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=_end_with_parent, daemon=True).start()
    sending = threading.Lock()  # a job's threads may all report

    def send(kind: str, value: Any) -> None:
        with sending, suppress(BrokenPipeError):
            sender.send((kind, value))

    try:
        send("result", ForkingPickler.loads(packed)(lambda told: send("progress", told)))
    except MemoryError:
        send("failure", "the computer ran out of memory")
    except InputError as error:
        send("failure", str(error))
    except Exception as error:
        logging.getLogger(__name__).exception("A job failed")
        send("failure", str(error).partition("\n")[0] or "the server's log has the cause")


def _end_with_parent() -> None:
    """A parent that is killed has no chance to stop its children."""
    multiprocess.parent_process().join()
    os._exit(1)
