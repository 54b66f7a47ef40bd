"""The child processes that fit."""

import logging
import os
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType

import psutil

from epredict.errors import EpredictError
from epredict.service.processes import Processes, WorkerSpec

_log = logging.getLogger(__name__)

# The default learner needs no scikit-learn, so only a process with nothing to do imports it ahead.
_IDLE_SECONDS = 5.0


def start_fit_processes(count: int, delay: float) -> Processes:
    """Each waits up to `delay` seconds to warm up, leaving the cores to a starting server."""
    worker = WorkerSpec(partial(_set_up, 0.0), _explain, check_seconds=0.2)
    processes = Processes(worker, count)
    processes.warm_up(count, worker._replace(set_up=partial(_set_up, delay)))
    return processes


def _set_up(delay: float, wait: Callable[[float], object]) -> ModuleType:
    # Folds run side by side, each on one thread, and give way to requests.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(4)
    wait(delay)
    from epredict import predictors
    from epredict.learners import import_for_fitting
    from epredict.service.jobs import tasks

    predictors.warm_up(for_fitting=True, only_defaults=True)
    if not wait(_IDLE_SECONDS):
        import_for_fitting()
    return tasks


def _explain(error: BaseException) -> EpredictError:
    if isinstance(error, MemoryError):
        return EpredictError("fit_memory_limit", "The fit ran out of memory. Use fewer rows.")
    _log.error("A fit failed.", exc_info=error)
    return EpredictError("fit_error", f"The fit failed: {type(error).__name__}: {error}"[:500])
