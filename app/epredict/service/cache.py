"""A cache bounded in bytes."""

import threading
from collections import OrderedDict
from typing import Generic, TypeVar

Item = TypeVar("Item")


class ByteCache(Generic[Item]):
    """Drops what was used longest ago, but keeps the newest item however large it is."""

    def __init__(self, capacity: int) -> None:
        self._capacity, self.nbytes = capacity, 0
        self._items: OrderedDict[str, tuple[Item, int]] = OrderedDict()
        self._lock = threading.RLock()

    def ids(self) -> list[str]:
        with self._lock:
            return list(self._items)

    def get(self, key: str) -> Item | None:
        with self._lock:
            if key not in self._items:
                return None
            self._items.move_to_end(key)
            return self._items[key][0]

    def put(self, key: str, item: Item, nbytes: int) -> None:
        with self._lock:
            self.pop(key)
            self._items[key] = item, nbytes
            self.nbytes += nbytes
            while self.nbytes > self._capacity and len(self._items) > 1:
                self.pop(next(iter(self._items)))

    def pop(self, key: str) -> Item | None:
        with self._lock:
            if key not in self._items:
                return None
            item, nbytes = self._items.pop(key)
            self.nbytes -= nbytes
            return item
