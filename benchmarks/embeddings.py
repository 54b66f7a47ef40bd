"""What the learner `embedding` settles beside `text`, with the default encoder."""

from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.public_data import Rows
from benchmarks.report import mean_and_error, print_table
from epredict.learners import EncodedPart, EncodedTexts
from epredict.predictors import Policy, count_parts, encode_texts, with_encoder, with_vectors
from tests.support.data import fit_prepared, prepare_rows

SPLITS, FEW_ROWS, RATES = 10, 1000, (0.02, 0.05)


def tickets(folder: Path, name: str) -> Rows:
    return [row for row in public_data.load(folder, name) if row["label"] != "oos"]


def all_vectors(rows: Rows) -> list[EncodedPart]:
    """Once for all the splits. A text's vector depends on no other row."""
    prepared = with_encoder(prepare_rows(rows, learner="embedding", features=["text"]))
    count = count_parts(prepared)
    return list(Parallel(-1)(delayed(encode_texts)(prepared, at, count) for at in range(count)))


def one_split(
    rows: Rows, vectors: list[EncodedPart], learner: str, count: int | None, seed: int
) -> list[float]:
    train, test = public_data.every_fourth(public_data.shuffled(rows, seed))
    prepared = with_encoder(
        prepare_rows(train[:count], learner=learner, features=["text"], seed=seed)
    )
    predictor = fit_prepared(with_vectors(prepared, vectors))
    batch, truths = predictor.read(test), [row["label"] for row in test]
    if prepared.encoder:
        batch.texts = EncodedTexts(batch.texts, prepared.encoder, vectors)
    names, mean = np.array(predictor.plan.labels), predictor.outputs(batch).mean(axis=0)
    is_wrong = names[mean.argmax(axis=1)] != truths
    figures = [1 - is_wrong.mean()]
    for rate in RATES:
        labels, accepted = predictor.select(batch, Policy(rate))[:2]
        wrong = (names[labels] != truths) & accepted
        figures += [accepted.mean(), wrong.sum() / max(1, accepted.sum())]
    rates = is_wrong[np.argsort(-mean.max(axis=1))].cumsum() / np.arange(1, len(test) + 1)
    return [*figures, (1 + np.flatnonzero(rates <= RATES[-1]).max(initial=-1)) / len(test)]


def main() -> None:
    folder = public_data.data_folder(__doc__)
    settled = [heading for rate in RATES for heading in (f"settled at {rate}", "wrong")]
    headings = ["rows", "learner", "accuracy", *settled, f"the most at {RATES[-1]}"]
    for name in ("banking77", "clinc150"):
        rows, lines = tickets(folder, name), []
        vectors = all_vectors(rows)
        for count in (FEW_ROWS, None):
            for learner in ("text", "embedding"):
                splits = Parallel(-1)(
                    delayed(one_split)(rows, vectors, learner, count, seed)
                    for seed in range(SPLITS)
                )
                size = count or len(public_data.every_fourth(rows)[0])
                lines.append([f"{size:,}", learner, *map(mean_and_error, np.array(splits).T)])
        print_table(name, headings, lines)


if __name__ == "__main__":
    main()
