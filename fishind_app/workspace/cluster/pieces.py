"""Sharing a run's pieces between workers.

Whoever wants the run offers its pieces, and computes any that nobody holds. So it never waits for
a free worker, which could deadlock, and it redoes the piece of a worker that dies or fails.
"""

import logging
import secrets
import time
from collections.abc import Generator, Sequence
from contextlib import suppress

from fishind_app.mse.pieces import Part, Piece
from fishind_app.mse.run import Progress
from fishind_app.workspace.cluster.connection import KEEP_SECONDS, PIECES, POLL_SECONDS, Cluster
from fishind_app.workspace.leases import Unavailable, holding

PIECE_TASK = "fishind.piece"
_AHEAD = 3  # pieces on offer for each worker, which bounds the parts that wait to be joined
_TAKEN = b""  # in place of a part that is no longer needed


def shared_out(
    cluster: Cluster, pieces: Sequence[Piece], threads: int | None, progress: Progress | None
) -> Generator[Part, None, None]:
    """Their parts, in order."""
    run, window = secrets.token_hex(8), _AHEAD * (cluster.count_workers() + 1)
    ready: dict[int, Part] = {}

    def collect(n: int) -> bool:
        if n not in ready and (part := _collected(cluster, run, n)):
            ready[n] = part
        return n in ready

    def compute_if_free(n: int) -> bool:
        with holding(cluster, f"{run}:{n}") as is_ours:
            if not is_ours or collect(n):
                return False
            _put(cluster, run, n, _TAKEN)
            ready[n] = pieces[n].compute(threads)
            return True

    report, offered = progress or (lambda done, total: None), 0
    try:
        with holding(cluster, run):
            report(0, len(pieces))
            for wanted in range(len(pieces)):
                for n in range(offered, offered := min(wanted + window, len(pieces))):
                    cluster.send(PIECES, PIECE_TASK, run, str(n), pieces[n].as_json())
                while not collect(wanted):
                    if not any(
                        n not in ready and compute_if_free(n) for n in range(wanted, offered)
                    ):
                        time.sleep(POLL_SECONDS)
                report(wanted + 1, len(pieces))
                yield ready.pop(wanted)
    finally:
        with suppress(Unavailable), cluster.redis() as redis:
            redis.delete(_parts(run))


def work_on_piece(cluster: Cluster, run: str, number: str, piece: str) -> None:
    """On a worker."""
    if not cluster.is_held(run):
        return
    with holding(cluster, f"{run}:{number}") as is_ours:
        with cluster.redis() as redis:
            if not is_ours or redis.hexists(_parts(run), number):
                return
        logging.getLogger(__name__).info("Computing piece %s of run %s", number, run)
        _put(cluster, run, int(number), Piece.from_json(piece).compute().as_bytes())


def _collected(cluster: Cluster, run: str, n: int) -> Part | None:
    with cluster.redis() as redis:
        content = redis.hget(_parts(run), n)
    if not content:
        return None
    _put(cluster, run, n, _TAKEN)
    try:
        return Part.from_bytes(content)
    except Exception:  # a damaged one can raise almost anything, and is computed again
        return None


def _put(cluster: Cluster, run: str, n: int, content: bytes) -> None:
    with cluster.redis() as redis:
        redis.pipeline().hset(_parts(run), n, content).expire(_parts(run), KEEP_SECONDS).execute()


def _parts(run: str) -> str:
    return f"fishind:parts:{run}"
