"""A cache's entries in Redis. It keeps its own limit, so that Redis need never evict anything."""

from dataclasses import dataclass

from fishind_app.workspace.cluster.connection import Cluster


@dataclass(frozen=True)
class RedisShelf:
    cluster: Cluster
    name: str
    most_bytes: int

    def get(self, key: str) -> bytes | None:
        with self.cluster.redis() as redis:
            return redis.get(self._entry(key))

    def set(self, key: str, content: bytes) -> None:
        order, sizes = f"fishind:{self.name}-order", f"fishind:{self.name}-sizes"
        with self.cluster.redis() as redis:
            excess = sum(map(int, redis.hvals(sizes))) + len(content) - self.most_bytes
            while excess > 0 and (first := redis.zrange(order, 0, 0)):
                oldest = first[0].decode()
                removal = redis.pipeline().hget(sizes, oldest).hdel(sizes, oldest)
                size, *_ = removal.zrem(order, oldest).delete(self._entry(oldest)).execute()
                excess -= int(size or 0)
            seconds, microseconds = redis.time()
            storing = redis.pipeline().set(self._entry(key), content).hset(sizes, key, len(content))
            storing.zadd(order, {key: seconds + microseconds / 1e6}).execute()

    def take(self, name: str, token: str) -> bool:
        return self.cluster.take(name, token)

    def drop(self, name: str, token: str) -> None:
        self.cluster.drop(name, token)

    def _entry(self, key: str) -> str:
        return f"fishind:{self.name}:{key}"
