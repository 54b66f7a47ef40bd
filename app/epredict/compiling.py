"""The one way in which array code is compiled, and the cache that keeps it between starts."""

import logging
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba import extending
from numba.core import caching

_log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., object])

_ROOT = Path(__file__).parent
# These import no other package of ours, so their own files decide what their kernels do.
_PACKAGES_WITH_KERNELS = ("conformal", "learners")
_LONGEST_WAIT = 30


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL while running, and cache the result across starts."""
    package = _package_of(function)
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # Numba raises this when no folder is writable. Each start then compiles afresh.
    with suppress(RuntimeError):
        compiled._cache = _PackageCache(function, _source_digest(package))
    return cast(Function, compiled)


def inner_kernel(function: Function) -> Function:
    """For a function that only kernels call. With no entry from Python, it compiles sooner."""
    _package_of(function)
    return cast(Function, extending.register_jitable(error_model="numpy")(function))


def _package_of(function: Callable[..., object]) -> str:
    package = function.__module__.split(".")[1]
    if package not in _PACKAGES_WITH_KERNELS:
        raise TypeError(
            f"Kernels belong in {_PACKAGES_WITH_KERNELS}, whose changes the cache sees."
        )
    return package


def compile_together(jobs: Mapping[str, Callable[[], object]]) -> None:
    """Run jobs that call kernels. Processes that start together share them out by their names."""
    # The first round skips what another process has in hand, and the second waits for it.
    for seconds in (0, _LONGEST_WAIT):
        for name, job in jobs.items():
            with _turn_at(name, seconds) as is_ours:
                if is_ours or seconds:
                    job()


@contextmanager
def _turn_at(name: str, seconds: float) -> Iterator[bool]:
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        is_ours = True
        try:
            lock = Path(min(_PackageCache.folders), f"{name}.lock")
            stack.enter_context(FileLock(lock, timeout=seconds))
        except Timeout:
            is_ours = False
        except (OSError, ValueError):
            # With nowhere to write, there is no cache to share either.
            pass
        yield is_ours


@cache
def _say_why_it_waits() -> None:
    _log.info("Compiling the numerical code for this machine. Later runs will reuse it.")


@cache
def _source_digest(package: str) -> str:
    digest = blake2b(digest_size=8)
    for path in sorted([*_ROOT.glob("*.py"), *(_ROOT / package).rglob("*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _PackageCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba watches only a kernel's own file, but compiles into it the kernels that it calls."""

    folders: ClassVar[set[str]] = set()

    def __init__(self, function: Callable[..., object], digest: str) -> None:
        super().__init__(function)
        self.folders.add(self.cache_path)
        self._module, self._digest = function.__module__.rpartition(".")[2], digest
        # In the files' names too, since Numba writes an index before the code that it points to.
        name = f"{self._impl.filename_base}.{digest}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, name, digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            if (code := super().load_overload(signature, context)) is None:
                _say_why_it_waits()
            return code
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
