"""Finding a file's separator and its table, beside CleverCSV and DuckDB."""

import itertools
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import clevercsv
import duckdb

from benchmarks import public_data
from benchmarks.report import print_table
from epredict.tables import read_table
from tests.tables import test_finding

# A separator, and the table's rows and columns.
Reading = tuple[str | None, int, int]

PUBLIC: dict[str, Reading] = {
    "sat.trn": (" ", 4435, 37),
    "zip.test": (" ", 2007, 257),
    "adult-train.csv": (",", 32561, 15),
    "german.csv": (",", 1000, 21),
    "letter-recognition.data": (",", 20000, 17),
    "winequality-white.csv": (";", 4898, 12),
    "Telco-Customer-Churn.csv": (",", 7043, 21),
    "bankloan.csv": (";", 1500, 6),
    "banking77.csv": (",", 13083, 3),
    "ames.csv": (",", 2930, 80),
}


def ours(path: Path) -> Reading:
    table = read_table(path)
    return table.read_as["separator"], table.row_count, len(table.columns)


def by_clevercsv(path: Path) -> Reading:
    text, detector = path.read_text("utf-8-sig"), clevercsv.Detector()
    sample = text[: text.rfind("\n", 0, 2**15)]
    dialect = detector.detect(sample)
    rows = [row for row in clevercsv.reader(text.splitlines(True), dialect) if row]
    return dialect.delimiter, len(rows) - detector.has_header(sample), len(rows[-1])


def by_duckdb(path: Path) -> Reading:
    [(separator,)] = duckdb.execute("select Delimiter from sniff_csv(?)", [str(path)]).fetchall()
    return (separator, *duckdb.read_csv(str(path)).shape)


def files(folder: Path, scratch: Path) -> Iterator[tuple[str, Path, Reading]]:
    for name, reading in PUBLIC.items():
        yield "public files", folder / name, reading
    forms = itertools.product(test_finding.FORMS.values(), ",;\t")
    for number, ((rows, names, _), separator) in enumerate(forms):
        path = scratch / f"{number}.csv"
        path.write_text(test_finding.as_text(rows, separator), newline="")
        yield (
            "generated, with titles, units or notes",
            path,
            (separator, len(test_finding.ROWS), len(names)),
        )


def main() -> None:
    readers: dict[str, Callable[[Path], Reading]] = {
        "epredict": ours,
        "CleverCSV": by_clevercsv,
        "DuckDB": by_duckdb,
    }
    folder, right = public_data.data_folder(__doc__), Counter[tuple[str, str, int]]()
    with tempfile.TemporaryDirectory() as scratch:
        cases = list(files(folder, Path(scratch)))
        for (kind, path, expected), (name, read) in itertools.product(cases, readers.items()):
            # A refusal counts as wrong.
            with suppress(Exception):
                found = read(path)
                right[kind, name, 0] += found[0] == expected[0]
                right[kind, name, 1] += found == expected
    lines = [
        [
            f"{count} {kind}",
            *(f"{right[kind, name, 0]} / {right[kind, name, 1]}" for name in readers),
        ]
        for kind, count in Counter(kind for kind, _, _ in cases).items()
    ]
    print_table("Separator right / the table's size too", ["files", *readers], lines)


if __name__ == "__main__":
    main()
