"""The evidence about one column, and the type that it points to."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.column import Column
from epredict.tables.inference.conventions import Evidence, decimal_evidence, order_evidence
from epredict.tables.inference.counted_dates import are_compact_dates
from epredict.tables.inference.left_out import are_phone_numbers, is_numeric_id
from epredict.tables.inference.text_columns import text_column
from epredict.tables.inference.unit_evidence import (
    are_many_amounts,
    currencies_shown,
    find_unit,
    mixture_of_clocks,
    mixture_of_units,
    reading_of,
)
from epredict.tables.options import DateOrder, DecimalMark, Kind, LeftOut, ReadOptions
from epredict.tables.parsing.dates import date_readings, date_texts, hours_of_day, parse_dates
from epredict.tables.parsing.numbers import fitting_marks, means_missing
from epredict.tables.parsing.raw_columns import as_texts, sample_of
from epredict.tables.parsing.strays import Strays
from epredict.tables.parsing.units import PERCENT, WITH_WORD, Unit, amounts_of, parse_amounts

_STRAY_SHARE = 0.05
_WORTH_TRYING = 0.25
_EXACT_BELOW = 2.0**53


@dataclass(frozen=True)
class FileHabits:
    """The options, and the conventions on which all the columns that show one agree."""

    options: ReadOptions
    decimal: DecimalMark | None
    date_order: DateOrder | None
    separator: str | None


class ColumnEvidence:
    """One column on its way to a type. `alone` is for one that may be the only feature.

    `is_words` is for one that its file declares to hold no numbers or dates.
    """

    def __init__(
        self,
        name: str,
        cells: pl.Series,
        forced: Kind | None,
        unnamed: bool,
        alone: bool,
        is_words: bool,
    ) -> None:
        self.name, self.forced, self.unnamed, self.alone = name, forced, unnamed, alone
        self.cells = as_texts(cells) if forced == "date" else cells
        self.is_text = self.cells.dtype == pl.String
        self.sample = sample_of(self.cells) if self.is_text else []
        self.likely = forced or ("category" if is_words else self._likely_kind())
        self.decimals: Evidence[DecimalMark] = Evidence()
        self.orders: Evidence[DateOrder] = Evidence()
        if self.likely == "number" and self.is_text:
            self.decimals = decimal_evidence(self.cells, self.sample)
        if self.likely == "date":
            self.orders = order_evidence(self.cells)
        self.warnings: list[Notice] = []
        self.unit: Unit | None = None
        # Why it is neither numbers nor dates, and any remedy. The warning waits for its type.
        self._mixture: tuple[str, str] | None = None

    def look_for_unit(self) -> None:
        if not self.is_text or self.likely == "date" or self.forced not in (None, "number"):
            return
        if not (unit := find_unit(self.cells, self.sample)):
            return
        if not unit.is_time:
            amounts = amounts_of(self.cells)
            self.decimals = decimal_evidence(amounts, sample_of(amounts))
        if self.forced or are_many_amounts(self.cells):
            self.likely, self.unit = "number", unit

    def decide(self, habits: FileHabits) -> Column:
        column = None
        if self.likely == "number":
            column = self._as_numbers(habits)
        elif self.likely == "date":
            column = self._as_dates(habits)
        if column:
            return column
        column, warnings = text_column(self.name, self.cells, self.forced, self.unnamed)
        if self._mixture:
            kind = "categories" if column.kind == "category" else "text"
            cause, remedy = self._mixture
            self._warn("mixed_column", f"{cause}, so it is read as {kind}.{remedy}")
        self.warnings += warnings
        return replace(
            column,
            decimal=habits.options.decimal or self.decimals.only,
            date_order=habits.options.date_order or self.orders.only,
        )

    def _likely_kind(self) -> Kind:
        present = [text for text in self.sample if not means_missing(text)]
        numbers = sum(bool(fitting_marks(text)) for text in present)
        if numbers == len(present):
            return "number"
        dates = sum(bool(date_readings(text)) for text in present)
        # 20240131 counts as both.
        if numbers >= _WORTH_TRYING * len(present) and dates < len(present):
            return "number"
        return "date" if dates >= _WORTH_TRYING * len(present) else "category"

    def _as_numbers(self, habits: FileHabits) -> Column | None:
        given = habits.options.decimal
        if given and self.decimals.only not in (given, None) and not self.forced:
            self._mixture = f"does not fit `decimal={given}`", ""
            return None
        shared = None if self.decimals.shown else habits.decimal
        decimal = given or self.decimals.only or shared
        signs = self._currency_signs()
        unit = self.unit
        if len(signs) == 1 and (unit or not self.cells.str.contains(PERCENT).any()):
            unit = replace(unit or Unit("plain"), currency=signs[0])
        numbers = parse_amounts(self.cells, decimal or ".", self.unit and unit)
        if not self.forced and not self.unit and are_compact_dates(self.name, self.cells, numbers):
            return self._as_compact_dates(habits)
        if not self.forced and self._are_codes(numbers):
            return None
        column = (
            self._typed_with(self.unit, numbers) if self.unit else self._typed("number", numbers)
        )
        if column is None:
            return None
        if not given and not self.decimals.only and not self._number_is_clear(decimal, habits):
            return self._left_as_text()
        if not unit and any("%" in text for text in self.sample):
            self._warn("percent_values", "holds percentages, read as fractions: 12% is 0.12.")
        if len(signs) > 1:
            mixture = f"mixes {listed(signs)}, and the signs are ignored. Convert them all to one."
            self._warn("mixed_currencies", mixture)
        is_id = is_numeric_id(self.name, numbers, column.distinct, self.unnamed, self.alone)
        left_out: LeftOut | None = "id" if is_id and not self.forced else None
        return replace(column, decimal=decimal, left_out=left_out, unit=unit)

    def _typed_with(self, unit: Unit, numbers: Floats) -> Column | None:
        cause = None if self.forced else mixture_of_clocks(self.cells, unit)
        column = None if cause else self._typed("number", numbers)
        if column and unit.form != "plain":
            self._warn(
                "units_read", reading_of(unit, self.name, self.cells.filter(~np.isnan(numbers)))
            )
        elif not column and (cause := cause or mixture_of_units(self.cells)):
            self._mixture = cause, " Write them all in one way."
        return column

    def _currency_signs(self) -> list[str]:
        """Among kilograms or times, $5 is a stray and says nothing of the column."""
        cells = self.cells
        if self.is_text and self.unit and self.unit.form != "multiples":
            cells = cells.filter(cells.str.contains(WITH_WORD))
        return currencies_shown(cells, self.sample)

    def _number_is_clear(self, decimal: DecimalMark | None, habits: FileHabits) -> bool:
        """Warn of a value such as 1,234 that the column does not settle. False if nothing does."""
        doubtful = self.decimals.doubtful
        if doubtful is None or (decimal and decimal in doubtful) or decimal == ".":
            return True
        is_plain = "," not in doubtful and not self.decimals.shown
        if is_plain and not decimal and habits.separator != ";":
            return True
        question = f"has {quoted(doubtful)}, where the mark may be decimal or for thousands."
        remedy = "To settle it, upload the file with `decimal=.` or `decimal=,`."
        # A file that separates its cells with commas seldom has decimal commas.
        if decimal or is_plain or (habits.separator == "," and not self.decimals.shown):
            reading = "comma" if decimal else "point"
            self._warn(
                "ambiguous_number", f"{question} It is read with a decimal {reading}. {remedy}"
            )
            return True
        self._leave_open("ambiguous_number", question, remedy)
        return False

    def _are_codes(self, numbers: Floats) -> bool:
        """Whole numbers with leading zeros, of phones, or with more digits than a float keeps."""
        if (self.unit and self.unit.is_time) or not _all_whole(numbers):
            return False
        if are_phone_numbers(self.name, numbers, self.sample):
            return True
        if self.cells.dtype.is_float():
            return False
        long = np.abs(numbers) >= _EXACT_BELOW
        if not self.is_text:
            return bool(long.any())
        if long.any() and self.cells.filter(long).str.contains(r"^\s*[0-9]+\s*$").all():
            return True
        return not self.decimals.shown and bool(self.cells.str.contains(r"^\s*0[0-9]").any())

    def _as_compact_dates(self, habits: FileHabits) -> Column | None:
        self.cells, self.is_text = date_texts(self.cells, is_compact=True), True
        if column := self._as_dates(habits):
            self._warn(
                "compact_dates",
                "is read as dates: 20240131 is 2024-01-31. If it holds numbers, upload the file "
                f"with {quoted(f'type={self.name}:number')}.",
            )
        return column and replace(column, is_compact=True)

    def _as_dates(self, habits: FileHabits) -> Column | None:
        shared = None if self.orders.shown else habits.date_order
        order = habits.options.date_order or self.orders.only or shared
        column = self._typed("date", parse_dates(self.cells, order or "day_first"))
        if column and not order and self.orders.doubtful:
            self._leave_open(
                "ambiguous_date",
                f"has {quoted(self.orders.doubtful)}, which may be day first or month first.",
                "To settle it, upload the file with `date_order=day_first` or "
                "`date_order=month_first`.",
            )
            return self._left_as_text()
        if column and order and self.orders.shown - {order}:
            self._warn(
                "ambiguous_date",
                f"has dates that do not fit `date_order={order}`. Those are read the other way "
                "round, so check that the rest are right.",
            )
        return column and replace(column, date_order=order)

    def _typed(self, kind: Kind, values: Floats) -> Column | None:
        """The column as numbers or dates, unless too much of it is something else."""
        present = values[~np.isnan(values)]
        missing = len(values) - len(present)
        distinct = pl.Series(present.view(np.int64)).n_unique()  # Faster than as floats.
        strays = Strays.find(self.cells, values)
        if strays and self.is_text and not self.forced and not _are_few(strays, distinct):
            if strays.readable >= len(strays.rows):
                self._mixture = (
                    f"mixes {kind}s with other values ({strays.examples()})",
                    f" Upload the file with {quoted(f'type={self.name}:{kind}')} to read the "
                    "others as missing.",
                )
            return None
        if strays:
            self.warnings.append(strays.warning(self.name, kind))
        has_times = kind == "date" and distinct > 1 and bool(np.ptp(hours_of_day(present)))
        return Column(self.name, kind, missing, distinct, has_times=has_times)

    def _left_as_text(self) -> Column:
        return text_column(self.name, self.cells, "text", self.unnamed)[0]

    def _leave_open(self, code: str, question: str, remedy: str) -> None:
        if self.forced:
            raise InvalidInput(code, f"Column {quoted(self.name)} {question} {remedy}")
        self.warnings.clear()
        self._warn(code, f"{question} It is left as text, and is not a default feature. {remedy}")

    def _warn(self, code: str, predicate: str) -> None:
        self.warnings.append(Notice(code=code, detail=f"Column {quoted(self.name)} {predicate}"))


def _all_whole(numbers: Floats) -> bool:
    return not any((part > np.floor(part)).any() for part in (numbers[:100], numbers))


def _are_few(strays: Strays, distinct: int) -> bool:
    """Whether the words are slips among measurements, not categories such as 2, 3, 4, 5more."""
    count, readable = len(strays.rows), strays.readable
    if count <= _STRAY_SHARE * (count + readable) or (count == 1 and readable >= 3):
        return True
    words = strays.texts.n_unique()
    return readable > count and words <= 5 and distinct >= max(8, 4 * words)
