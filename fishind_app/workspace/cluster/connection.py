"""Redis, the Celery queues on it, and the workers that are alive."""

import importlib.util
import re
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

from fishind_app.errors import InputError
from fishind_app.paths import source_digest
from fishind_app.workspace.leases import LEASE_SECONDS, Unavailable

# It is in the queues' names, so a worker never gets a message from another version.
VERSION = "-".join([source_digest(), *map(version, ("numpy", "scipy", "numba"))])
PIECES = f"fishind:pieces:{VERSION}"
POLL_SECONDS = 0.05
KEEP_SECONDS = 600  # what a worker reports, if nobody collects it

_WORKERS = "fishind:workers"
_REST_SECONDS = 10  # after a time-out, so that each click does not wait for its own
_TAKE = """
local holder = redis.call('get', KEYS[1])
return (not holder or holder == ARGV[1]) and redis.call('set', KEYS[1], ARGV[1], 'ex', ARGV[2])
"""
_DROP = "return redis.call('get', KEYS[1]) == ARGV[1] and redis.call('del', KEYS[1])"


class Cluster:
    """No message has the URL in it, since that may hold a password."""

    def __init__(self, url: str) -> None:
        self._url, self.address, self._silent_until = url, _address(url), 0.0
        if not all(map(importlib.util.find_spec, ("celery", "redis"))):
            raise InputError(
                "A Redis URL is set, but Celery and Redis's client are not installed. In "
                'fishind\'s folder, run: pip install ".[cluster]"'
            )
        import redis

        self._client = redis.Redis.from_url(url, socket_connect_timeout=2, socket_timeout=10)

    @contextmanager
    def redis(self) -> Iterator[Any]:
        from kombu.exceptions import OperationalError
        from redis import exceptions

        cause = "is not answering"
        if time.monotonic() >= self._silent_until:
            try:
                yield self._client
                return
            except exceptions.AuthenticationError:
                cause = "did not accept the password"
            except exceptions.OutOfMemoryError:
                cause = "is out of memory"
            except exceptions.ResponseError as error:
                cause = f"refused a command ({error})"
            except exceptions.TimeoutError:
                self._silent_until = time.monotonic() + _REST_SECONDS
            except (exceptions.RedisError, OperationalError):
                pass
        raise Unavailable(f"Redis at {self.address} {cause}.")

    @cached_property
    def celery(self) -> Any:
        from celery import Celery

        app = Celery("fishind", set_as_current=False)
        app.conf.update(
            # These two take precedence over any CELERY_BROKER_URL in the environment.
            broker_read_url=self._url,
            broker_write_url=self._url,
            broker_use_ssl=self._url.startswith("rediss") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
            broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10},
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            accept_content=["json"],
            task_serializer="json",
            task_ignore_result=True,
            task_acks_late=True,
            worker_prefetch_multiplier=1,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_enable_remote_control=False,
        )
        return app

    def send(self, queue: str, task: str, *arguments: str) -> None:
        with self.redis(), self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            self.celery.send_task(task, arguments, queue=queue, connection=connection, retry=False)

    def take(self, name: str, token: str) -> bool:
        with self.redis() as redis:
            return bool(redis.eval(_TAKE, 1, _lease(name), token, LEASE_SECONDS))

    def drop(self, name: str, token: str) -> None:
        with self.redis() as redis:
            redis.eval(_DROP, 1, _lease(name), token)

    def is_held(self, name: str) -> bool:
        with self.redis() as redis:
            return bool(redis.exists(_lease(name)))

    def announce(self, worker: str, jobs: str) -> None:
        """That it is alive, and takes the queue `jobs`. Redis's clock is the one that counts."""
        with self.redis() as redis:
            now = redis.time()[0]
            redis.zremrangebyscore(_WORKERS, 0, now - LEASE_SECONDS - 1)
            redis.zadd(_WORKERS, {f"{VERSION} {jobs} {worker}": now})

    def count_workers(self, jobs: str | None = None) -> int:
        """Those of this version, or those that take the queue `jobs`. With none, it says why."""
        with self.redis() as redis:
            entries = redis.zrangebyscore(_WORKERS, redis.time()[0] - LEASE_SECONDS, "+inf")
        alive = [entry.decode().split() for entry in entries]
        ours = [queue for its_version, queue, _ in alive if its_version == VERSION]
        if count := ours.count(jobs) if jobs else len(ours):
            return count
        if ours:
            cause = "No worker shares this workspace. Start one with the same --workspace."
        elif alive:
            cause = "Every worker runs another version of fishind. Upgrade them together."
        else:
            cause = "No worker is running. Start one with: fishind worker."
        raise Unavailable(f"Redis at {self.address} is up. {cause}")


cluster_at = cache(Cluster)


def _lease(name: str) -> str:
    return f"fishind:lease:{name}"


def _address(url: str) -> str:
    """Strict, because a / or ? in a password would otherwise make it pass for the host."""
    try:
        parts = urlsplit(url)
        is_plain = re.fullmatch(r"(/\d*)?", parts.path) and not (parts.query or parts.fragment)
        if url.startswith(("redis://", "rediss://")) and parts.hostname and is_plain:
            host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
            return f"{host}:{parts.port or 6379}"
    except ValueError:
        pass
    raise InputError(
        "The Redis URL must look like redis://:PASSWORD@HOST:6379/0, or start with rediss:// for "
        "TLS. Percent-encode any punctuation in the password."
    )
