"""Every use case, wired together for one process."""

import threading
from functools import partial

from epredict.predictors import Policy
from epredict.service.answers import Answers
from epredict.service.background import repeat
from epredict.service.catalog import Catalog, Loaded
from epredict.service.datasets import Datasets
from epredict.service.held_out import HeldOut
from epredict.service.inputs import Inputs
from epredict.service.metrics import Metrics
from epredict.service.predictor_files import PredictorFiles
from epredict.service.predictors import Predictors
from epredict.service.readiness import Readiness
from epredict.service.sessions.commands import SessionCommands
from epredict.service.sessions.queries import SessionQueries
from epredict.service.sessions.review_queue import ReviewQueue
from epredict.service.sessions.training_data import TrainingData
from epredict.service.webhooks import Webhooks
from epredict.settings import Settings
from epredict.store.deleting import purge_hidden_sessions
from epredict.store.storage import Storage

_REFRESH_SECONDS, _TIDY_SECONDS = 0.25, 30


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._storage = storage = Storage.open(settings)
        self._stopping = threading.Event()
        # Set when a stop is asked for, while requests are still being finished.
        self.draining = threading.Event()
        self.scratch = storage.files.scratch
        self.datasets = Datasets(storage, settings)
        self.catalog = Catalog(storage, settings.cache_bytes)
        self.predictors = Predictors(storage, settings, self.datasets, self.catalog)
        self.predictor_files = PredictorFiles(storage, settings, self.catalog)
        inputs = Inputs(self.datasets, settings)
        self.answers = Answers(
            inputs, HeldOut(storage.database, self.datasets, settings.max_labels)
        )
        self.session_queries = SessionQueries(storage.database, self.catalog)
        self.training_data = TrainingData(
            storage.database, self.catalog, self.datasets, self.predictors
        )
        self._webhooks = Webhooks(storage.database, settings)
        self.session_commands = SessionCommands(
            storage.database, self.catalog, inputs, self._webhooks, settings.cache_bytes
        )
        self.review_queue = ReviewQueue(storage.database, self.catalog, settings.claim_seconds)
        self.readiness = Readiness(storage, settings.worker_timeout_seconds)
        self.metrics = Metrics(storage.database, settings.worker_timeout_seconds)

    def is_quick(self, loaded: Loaded, options: object = None) -> bool:
        """Whether a row is sure to take this predictor only microseconds."""
        if isinstance(options, Policy) and not loaded.predictor.has_met(options):
            return False
        return not loaded.predictor.is_slow and self.readiness.compiled.is_set()

    def start(self) -> None:
        self.datasets.readers.warm_up()
        threading.Thread(target=self.readiness.compile, daemon=True).start()
        repeat(self.catalog.refresh, _REFRESH_SECONDS, self._stopping)
        # These finish what a crash interrupted, or what another process did.
        repeat(
            partial(purge_hidden_sessions, self._storage.database), _TIDY_SECONDS, self._stopping
        )
        repeat(self.session_commands.forget_deleted, _TIDY_SECONDS, self._stopping)
        self._webhooks.start(self._stopping)

    def close(self) -> None:
        self._stopping.set()
        self.predictors.close()
        self._storage.close()
