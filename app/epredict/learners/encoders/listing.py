"""The encoders that the operator lists, and their files. Nothing else is ever downloaded."""

import hashlib
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from epredict.errors import Conflict

VARIABLE = "EPREDICT_ENCODERS"
USUAL = "Xenova/all-MiniLM-L6-v2@751bff37182d3f1213fa05d7196b954e230abad9"
_LIBRARIES = ("onnxruntime", "tokenizers", "huggingface_hub")
_MODELS, _TOKENIZER = ("onnx/model.onnx", "model.onnx"), "tokenizer.json"
# Where a large model keeps its weights, beside its own file.
_WEIGHTS_SUFFIXES = ("_data", ".data")


class EncoderFiles(NamedTuple):
    name: str
    # The hub's commit. A folder has none.
    revision: str | None
    model: Path
    tokenizer: Path

    @property
    def sha256(self) -> str:
        """Of the model's files and then the tokenizer's, as if they were one."""
        beside = (self.model.with_name(self.model.name + own) for own in _WEIGHTS_SUFFIXES)
        paths = self.model, *filter(Path.exists, beside), self.tokenizer
        return _sha256(paths, tuple(path.stat().st_mtime_ns for path in paths))


class Listed(NamedTuple):
    """A folder's path, which begins with / or a dot; or a hub's name, and perhaps `@revision`."""

    entry: str

    @property
    def is_folder(self) -> bool:
        return self.entry.startswith(".") or Path(self.entry).is_absolute()

    @property
    def name(self) -> str:
        """Callers see this, so of a folder it is only the last part."""
        return Path(self.entry).name if self.is_folder else self.entry.partition("@")[0]

    def on_disk(self) -> EncoderFiles | None:
        if self.is_folder:
            return self._files_in(Path(self.entry), None)
        try:
            return self._from_hub(local_files_only=True)
        except (OSError, ValueError):
            return None

    def fetched(self) -> EncoderFiles:
        """A copy on disk is used without asking the hub whether it has a newer one."""
        if files := self.on_disk():
            return files
        if self.is_folder:
            raise Conflict(
                "invalid_encoder",
                f"The folder of the encoder {self.name!r} must hold {_TOKENIZER}, and "
                f"{' or '.join(_MODELS)}. Check {VARIABLE} on every server and worker.",
            )
        try:
            files = self._from_hub(local_files_only=False)
        # The hub's client has errors of several libraries, with no common base.
        except Exception as error:
            raise Conflict(
                "encoder_download_failed",
                f"The encoder {self.name!r} could not be downloaded: {_root_cause(error)}. Check "
                f"that the hub can be reached, and that the model has {_MODELS[0]} and "
                f"{_TOKENIZER}. Or put those in a folder, and list that in {VARIABLE}.",
            ) from None
        assert files is not None
        return files

    def _from_hub(self, local_files_only: bool) -> EncoderFiles | None:
        from huggingface_hub import hf_hub_download

        revision = self.entry.partition("@")[2] or None
        for file in (_TOKENIZER, _MODELS[0]):
            path = hf_hub_download(
                self.name, file, revision=revision, local_files_only=local_files_only
            )
            # The cache names a folder after its commit, which the next file must share.
            folder = Path(path).parents[file.count("/")]
            revision = folder.name
        return self._files_in(folder, revision)

    def _files_in(self, folder: Path, revision: str | None) -> EncoderFiles | None:
        models = [folder / own for own in _MODELS if (folder / own).is_file()]
        if not models or not (folder / _TOKENIZER).is_file():
            return None
        return EncoderFiles(self.name, revision, models[0], folder / _TOKENIZER)


def is_installed() -> bool:
    return all(map(find_spec, _LIBRARIES))


def require_installed() -> None:
    if not is_installed():
        raise Conflict(
            "embeddings_not_installed",
            "The learner 'embedding' needs the extra `embeddings`. In epredict's folder, run "
            "`make serve EXTRAS=embeddings` or `pip install '.[embeddings]'`, or build the image "
            "with `--build-arg EXTRAS=embeddings`.",
        )


def listed_encoders() -> list[Listed]:
    entries = [entry.strip() for entry in os.environ.get(VARIABLE, "").split(",")]
    return [Listed(entry) for entry in entries if entry] or [Listed(USUAL)]


def encoder_names() -> list[str]:
    """Those that a fit may ask for. The first is the default."""
    return list(dict.fromkeys(own.name for own in listed_encoders())) if is_installed() else []


@cache
def _sha256(paths: tuple[Path, ...], _changed_at: tuple[int, ...]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def _root_cause(error: BaseException) -> str:
    while error.__cause__ and not getattr(error, "response", None):
        error = error.__cause__
    first_line = str(error).strip().partition("\n")[0][:200].rstrip(".")
    return f"{type(error).__name__}: {first_line}"
