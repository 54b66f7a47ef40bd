"""Running an encoder, of which a process keeps one copy for all of its predictors."""

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypedDict

from epredict.cancellation import stop_if_abandoned
from epredict.errors import Conflict
from epredict.learners.encoders.listing import (
    VARIABLE,
    EncoderFiles,
    listed_encoders,
    require_installed,
)
from epredict.learners.encoding.terms import normalised

# Stored models rely on this never changing.
MAX_TOKENS = 128

Vectors = NDArray[np.float32]


class EncoderId(TypedDict):
    """Only the digest decides whether an encoder is the same. The rest is for people."""

    name: str
    revision: str | None
    sha256: str


class Encoder:
    def __init__(self, files: EncoderFiles) -> None:
        import onnxruntime
        from tokenizers import Tokenizer, Truncation

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        # Callers spread their texts over the cores, and a forked process keeps no thread pool.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        try:
            tokenizer = Tokenizer.from_file(files.tokenizer)
            tokenizer.padding, tokenizer.truncation = None, Truncation(MAX_TOKENS)
            self._tokenizer = tokenizer.compile()
            self._model = onnxruntime.InferenceSession(
                files.model, options, providers=["CPUExecutionProvider"]
            )
            self._inputs = [own.name for own in self._model.get_inputs()]
            self._output = [self._model.get_outputs()[0].name]
            self.width = len(self._vector("a text"))
        # Neither library gives its errors a base of their own.
        except Exception as error:
            raise Conflict(
                "invalid_encoder",
                f"The encoder {files.name!r} cannot be used: {type(error).__name__}. It must be an "
                "ONNX model from `input_ids`, and perhaps `attention_mask` and `token_type_ids`, "
                "to a vector for each token, with its tokenizer.json.",
            ) from error

    def __call__(self, texts: list[str]) -> Vectors:
        """Each alone: in a batch, padding or quantising would let one text change another's."""
        vectors = np.empty((len(texts), self.width), np.float32)
        for at, text in enumerate(texts):
            stop_if_abandoned()
            vectors[at] = self._vector(text)
        return vectors

    def _vector(self, text: str) -> Any:
        """The mean of its tokens' vectors, with a length of 1."""
        ids = np.array([self._tokenizer.encode(normalised(text)).ids], np.int64)
        known = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
        [output] = self._model.run(self._output, {name: known[name] for name in self._inputs})
        total = output.reshape(-1, output.shape[-1]).sum(axis=0, dtype=np.float64)
        length = np.sqrt((total * total).sum())
        return total / length if 0 < length < np.inf else np.zeros_like(total)


_loaded: dict[str, Encoder] = {}
_loading = threading.Lock()


def identify_encoder(name: str) -> EncoderId:
    """Of the first that is listed under this name. This may download it."""
    require_installed()
    for own in listed_encoders():
        if own.name == name:
            files = own.fetched()
            return EncoderId(name=name, revision=files.revision, sha256=files.sha256)
    raise Conflict("encoder_not_listed", f"{VARIABLE} does not list {name!r} on this worker.")


def _find_files(wanted: EncoderId) -> EncoderFiles:
    """A listed encoder with the same bytes, under any name. Only one of its name is downloaded."""
    require_installed()
    listed = listed_encoders()
    for own in listed:
        if (files := own.on_disk()) and files.sha256 == wanted["sha256"]:
            return files
    for own in listed:
        if own.name == wanted["name"] and (named := own.fetched()).sha256 == wanted["sha256"]:
            return named
    entry = "@".join(filter(None, (wanted["name"], wanted["revision"])))
    raise Conflict(
        "encoder_not_listed",
        f"The predictor was fitted with the encoder {entry!r}, whose SHA-256 is "
        f"{wanted['sha256']}, and takes no other. Add that one to {VARIABLE}, by name or folder.",
    )


def load_encoder(wanted: EncoderId) -> Encoder:
    if (digest := wanted["sha256"]) not in _loaded:
        files = _find_files(wanted)
        with _loading:
            if digest not in _loaded:
                _loaded[digest] = Encoder(files)
    return _loaded[digest]
