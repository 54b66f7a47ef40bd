"""The one way in which array code is compiled, and the cache that keeps it between starts."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., object])

_ROOT = Path(__file__).parent
# These import no other package of ours, so their own files decide what their kernels do.
_PACKAGES_WITH_KERNELS = ("conformal", "learners")


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL while running, and cache the result across starts."""
    package = function.__module__.split(".")[1]
    if package not in _PACKAGES_WITH_KERNELS:
        raise TypeError(
            f"Kernels belong in {_PACKAGES_WITH_KERNELS}, whose changes the cache sees."
        )
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # Numba raises this when no folder is writable. Each start then compiles afresh.
    with suppress(RuntimeError):
        compiled._cache = _PackageCache(function, _source_digest(package))
    return cast(Function, compiled)


@cache
def _source_digest(package: str) -> str:
    digest = blake2b(digest_size=8)
    for path in sorted([*_ROOT.glob("*.py"), *(_ROOT / package).rglob("*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _PackageCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba watches only a kernel's own file, but compiles into it the kernels that it calls."""

    def __init__(self, function: Callable[..., object], digest: str) -> None:
        super().__init__(function)
        self._module, self._digest = function.__module__.rpartition(".")[2], digest
        # In the files' names too, since Numba writes an index before the code that it points to.
        name = f"{self._impl.filename_base}.{digest}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, name, digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return super().load_overload(signature, context)
        # A file was cut short, as by a power cut. Start again.
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        # A full disk must not fail the call that has just been compiled.
        with suppress(OSError):
            for path in Path(self.cache_path).glob(f"{self._module}.*.nb[ci]"):
                if self._digest not in path.name:
                    path.unlink(missing_ok=True)
            super().save_overload(signature, code)
