"""The public data sets, read from a folder that the user names."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.tables import read_table

Rows = list[dict[str, Any]]

FILES = {
    "sat": ("sat.trn", "column_37"),
    "adult": ("adult-train.csv", "column_15"),
    "letter": ("letter-recognition.data", "Letter"),
    "wine quality": ("winequality-white.csv", "quality"),
    "dry bean": ("Dry_Bean_Dataset.xlsx", "Class"),
    "Telco": ("Telco-Customer-Churn.csv", "Churn"),
    "zip": ("zip.test", "column_1"),
    "bankloan": ("bankloan.csv", "default"),
    "german": ("german.csv", "column_21"),
    "banking77": ("banking77.csv", "category"),
    "CIFAR-10": ("probs_cifar10.csv", "label"),
    "MMLU": ("probs_mmlu_llama13b.csv", "label"),
    "elec": ("elec.csv", "class"),
    "weather": ("weather.csv", "target"),
    "bank-full": ("bank-full.parquet", "y"),
    "clinc150": ("clinc150.csv", "intent"),
    "LLM judge": ("llm_judge.csv", "correct"),
    "Parkinson's": ("parkinsons_telemonitoring.csv", "total_UPDRS"),
}
REGRESSION_FILES = {
    "abalone": ("abalone.csv", "rings"),
    "concrete": ("concrete.csv", "strength"),
    "communities": ("communities.csv", "ViolentCrimesPerPop"),
    "california": ("california.csv", "median_house_value"),
    "ames": ("ames.csv", "SalePrice"),
    "insurance": ("insurance.csv", "charges"),
}
ADULT_GROUPS = {"column_10": "sex", "column_9": "race", "label": "label"}


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help="the folder of data sets")
    folder: Path = parser.parse_args().data
    if absent := [
        file for file, _ in (FILES | REGRESSION_FILES).values() if not (folder / file).exists()
    ]:
        parser.error(f"{folder} lacks {', '.join(absent)}; see docs/benchmarks.md")
    return folder


def load(folder: Path, name: str) -> Rows:
    """The rows, with the label under `label`: as text, unless it is a regression's."""
    file, label = (FILES | REGRESSION_FILES)[name]
    table = read_table(folder / file)
    # epredict would leave an id out by itself, but the peers would not.
    ids = {column["name"] for column in table.columns if column["left_out"] == "id"}
    rows = [{key: row[key] for key in row if key not in ids} for row in table.rows()]
    for row in rows:
        row["label"] = (str if name in FILES else float)(row.pop(label))
    return rows


def every_fourth(rows: Rows) -> tuple[Rows, Rows]:
    return [row for place, row in enumerate(rows) if place % 4 != 3], rows[3::4]


def shuffled(rows: Rows, seed: int) -> Rows:
    # A stream apart from the product's own shuffle, which takes the same small seeds.
    return [rows[place] for place in np.random.default_rng([seed, 1]).permutation(len(rows))]


def random_split(folder: Path, name: str, seed: int) -> tuple[Rows, Rows]:
    return every_fourth(shuffled(load(folder, name), seed))


@dataclass
class Encoder:
    """Rows as a matrix for the peers, with categories coded as integers."""

    codes: dict[str, dict[str, int] | None]

    @classmethod
    def of(cls, rows: Rows) -> "Encoder":
        codes: dict[str, dict[str, int] | None] = {}
        for name in (name for name in rows[0] if name != "label"):
            values = sorted({row[name] for row in rows} - {None})
            is_text = any(isinstance(value, str) for value in values)
            codes[name] = {value: code for code, value in enumerate(values)} if is_text else None
        return cls(codes)

    def __call__(self, rows: Rows) -> Floats:
        columns = self.codes.items()
        cells = [
            [row[n] if c is None else c.get(row[n], np.nan) for n, c in columns] for row in rows
        ]
        return np.array(cells, dtype=np.float64)
