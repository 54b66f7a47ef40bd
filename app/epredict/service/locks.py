"""One lock for each key, kept only while it is in use."""

import threading
from weakref import WeakValueDictionary


class KeyedLocks:
    def __init__(self) -> None:
        self._locks: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()
        self._guard = threading.Lock()

    def __getitem__(self, key: str) -> threading.Semaphore:
        with self._guard:
            return self._locks.setdefault(key, threading.Semaphore())
