"""Every setting. Each is also an environment variable: `port` is EPREDICT_PORT."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MEGABYTE = 2**20


def _split_on_commas(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


CommaSeparated = BeforeValidator(_split_on_commas)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="EPREDICT_", env_ignore_empty=True, hide_input_in_errors=True
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: PositiveInt = 1
    fit_worker: bool = True
    access_log: bool = True
    drain_seconds: PositiveInt = 30

    data_dir: Path = Path("models")
    database_url: SecretStr | None = None
    files_url: str | None = None

    api_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    predict_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    allow_no_key: bool = False
    allowed_hosts: Annotated[list[str], NoDecode, CommaSeparated] = []

    max_upload_bytes: PositiveInt = 512 * MEGABYTE
    max_request_bytes: PositiveInt = 256 * MEGABYTE
    max_columns: PositiveInt = 5000
    max_labels: PositiveInt = 1000
    max_rows: PositiveInt = 100_000
    max_e_values: PositiveInt = 20_000_000
    max_json_depth: PositiveInt = 32
    max_read_seconds: PositiveFloat = 600
    max_read_memory_bytes: PositiveInt = 8192 * MEGABYTE
    cache_bytes: PositiveInt = 1024 * MEGABYTE

    fit_processes: PositiveInt | None = None
    max_queued_fits: PositiveInt = 100
    max_fit_seconds: PositiveFloat = 4 * 3600
    max_fit_memory_bytes: PositiveInt = 8192 * MEGABYTE
    worker_timeout_seconds: PositiveFloat = 10
    orphan_age_seconds: PositiveFloat = 900

    @property
    def has_keys(self) -> bool:
        return bool(self.api_keys or self.predict_keys)
