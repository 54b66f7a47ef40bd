"""Every setting. Each is also an environment variable: `port` is EPREDICT_PORT."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from epredict.cores import MEMORY_LIMIT

MEGABYTE = 2**20
PATH_PREFIX = r"(?:/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?"
_USUAL_PORT = 8000
_WEBHOOK_URL = re.compile(r"https?://[\w.:\[\]-]+([/?][!-~]*)?", re.ASCII)
_WEBHOOK_SECRET = re.compile(r"(whsec_)?([A-Za-z0-9+/]{4}){8,}([A-Za-z0-9+/]{2,3}=*)?")


def _split_on_commas(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


def _unless_from_kubernetes(value: Any) -> Any:
    """A Service named `epredict` makes Kubernetes set EPREDICT_PORT=tcp://…, for its clients."""
    return _USUAL_PORT if isinstance(value, str) and value.startswith("tcp://") else value


def _within_container(usual: int, share: float) -> int:
    return int(min(usual, share * MEMORY_LIMIT))


CommaSeparated = BeforeValidator(_split_on_commas)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="EPREDICT_", env_ignore_empty=True, hide_input_in_errors=True
    )

    host: str = "127.0.0.1"
    port: Annotated[int, BeforeValidator(_unless_from_kubernetes)] = Field(
        _USUAL_PORT, ge=0, le=65535
    )
    workers: PositiveInt = 1
    fit_worker: bool = True
    access_log: bool = True
    drain_seconds: PositiveInt = 30

    data_dir: Path = Path("models")
    database_url: SecretStr | None = None
    files_url: str | None = None

    api_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    predict_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    review_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    keys_file: Path | None = None
    rate_limit: str | None = None
    allow_no_key: bool = False
    allowed_hosts: Annotated[list[str], NoDecode, CommaSeparated] = []
    trusted_proxies: Annotated[list[IPvAnyNetwork], NoDecode, CommaSeparated] = []
    path_prefix: str = Field("", pattern=f"^{PATH_PREFIX}$")

    claim_seconds: float = Field(600, gt=0, le=30 * 86_400)
    webhook_url: SecretStr | None = None
    webhook_secret: SecretStr | None = Field(None, validate_default=True)

    max_upload_bytes: PositiveInt = 512 * MEGABYTE
    max_request_bytes: PositiveInt = 256 * MEGABYTE
    max_bytes_in_flight: PositiveInt = 4096 * MEGABYTE
    max_request_memory_bytes: PositiveInt = _within_container(6144 * MEGABYTE, 0.75)
    max_columns: PositiveInt = 5000
    max_labels: PositiveInt = 1000
    max_rows: PositiveInt = 100_000
    max_e_values: PositiveInt = 20_000_000
    max_json_depth: PositiveInt = 32
    max_read_seconds: PositiveFloat = 600
    max_read_memory_bytes: PositiveInt = _within_container(8192 * MEGABYTE, 0.75)
    cache_bytes: PositiveInt = _within_container(1024 * MEGABYTE, 0.125)

    fit_processes: PositiveInt | None = None
    max_queued_fits: PositiveInt = 100
    max_fit_seconds: PositiveFloat = 4 * 3600
    max_fit_memory_bytes: PositiveInt = _within_container(8192 * MEGABYTE, 0.75)
    worker_timeout_seconds: PositiveFloat = 10
    orphan_age_seconds: PositiveFloat = 900

    @field_validator("webhook_url")
    @classmethod
    def _check_url(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not _WEBHOOK_URL.fullmatch(url.get_secret_value()):
            raise ValueError("it must be an http or https URL in ASCII, with no user or password")
        return url

    @field_validator("webhook_secret")
    @classmethod
    def _check_secret(cls, secret: SecretStr | None, given: ValidationInfo) -> SecretStr | None:
        text = secret.get_secret_value() if secret else ""
        if (secret or given.data.get("webhook_url")) and not _WEBHOOK_SECRET.fullmatch(text):
            raise ValueError(
                "a webhook needs one, of 24 or more random bytes in base64. Make it with "
                "`echo whsec_$(openssl rand -base64 32)`"
            )
        return secret

    @property
    def has_keys(self) -> bool:
        return bool(self.api_keys or self.predict_keys or self.review_keys or self.keys_file)
