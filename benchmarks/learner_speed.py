"""The speed of `auto`, `text` and `embedding`, measured as `benchmarks.speed` does."""

from functools import partial
from pathlib import Path
from typing import Any

import httpx
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC

from benchmarks import public_data, speed
from benchmarks.blends import NAMES
from benchmarks.report import print_table
from benchmarks.speed import best_load, in_turns, timed
from tests.support.server import Server


def blend_line(server: Server, peer: httpx.Client, folder: Path, name: str) -> list[str]:
    train, test = public_data.every_fourth(public_data.load(folder, name))
    fit = partial(timed, speed.fit, server, server.upload(train))
    rounds = 1 if name in ("zip", "dry bean") else speed.ROUNDS
    (usual, _), (blended, path) = in_turns(fit, partial(fit, learner="auto"), rounds=rounds)
    peer.post("/load", json={"rows": train}).raise_for_status()
    peer.post("/cross/fit").raise_for_status()
    routes = [(server.client, f"{path}/predict"), (peer, "/cross/predict")]
    rates = in_turns(*(partial(best_load, *route, test, 1) for route in routes), rounds=1)
    return [name, f"{blended:.1f} / {usual:.1f} = {blended / usual:.1f}×", speed.rate_cell(*rates)]


def text_lines(server: Server, folder: Path) -> list[list[Any]]:
    train, test = public_data.every_fourth(public_data.load(folder, "banking77"))
    reader = partial(TfidfVectorizer, min_df=2, sublinear_tf=True)
    terms = make_union(reader(ngram_range=(1, 2)), reader(analyzer="char_wb", ngram_range=(3, 4)))
    pipeline = make_pipeline(terms, LinearSVC(C=0.5))
    data = [row["text"] for row in train], [row["label"] for row in train]
    fit = partial(timed, speed.fit, server, server.upload(train), features=["text"])
    *ours, (theirs, _) = in_turns(
        partial(fit, learner="text"),
        partial(fit, learner="embedding"),
        partial(timed, cross_val_predict, pipeline, *data, cv=KFold(5, shuffle=True), n_jobs=-1),
    )
    lines: list[list[Any]] = []
    for learner, (seconds, path) in zip(("text", "embedding"), ours, strict=True):
        [load] = in_turns(partial(best_load, server.client, f"{path}/predict", test, 1))
        stored = server.data_dir.glob(f"**/predictors/{path.rpartition('/')[2]}/*")
        size = sum(file.stat().st_size for file in stored) / 1e6
        lines.append([f"`{learner}`", f"{seconds:.1f}", f"{size:.0f}", f"{load.per_second:,.0f}"])
    return [*lines, ["scikit-learn's TF-IDF and SVM", f"{theirs:.1f}", "", ""]]


def main() -> None:
    folder = public_data.data_folder(__doc__)
    with speed.own_server() as server, speed.peer_server() as peer:
        headings = ["on banking77", "seconds to fit", "MB stored", "single rows a second"]
        print_table("Text", headings, text_lines(server, folder))
        lines = [blend_line(server, peer, folder, name) for name in NAMES]
    headings = ["seconds to fit, `auto` / default", "1-row requests a second, `auto` / MAPIE"]
    print_table("Blends", ["data", *headings], lines)


if __name__ == "__main__":
    main()
