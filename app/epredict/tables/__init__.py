"""Files to typed tables, and rows or tables to the matrix that learners see."""

from epredict.tables.column_type import ColumnType, EncodedRows
from epredict.tables.csv_output import write_csv
from epredict.tables.inference.left_out import is_named_like_an_id, is_prose
from epredict.tables.matrix.features import Features
from epredict.tables.matrix.plain_rows import PlainRows
from epredict.tables.matrix.reader import Reader, Rows
from epredict.tables.names import match_names, name_words, resolve_column, unique_names
from epredict.tables.options import Kind, Limits, ReadOptions
from epredict.tables.parsing.categories import canonical_text, sort_labels, text_key
from epredict.tables.parsing.json_shape import JsonShape
from epredict.tables.parsing.json_text import parse_json
from epredict.tables.parsing.narrow_floats import NARROW_FLOATS, as_decimals, undo_widening
from epredict.tables.parsing.numbers import means_missing
from epredict.tables.parsing.padded_numbers import CategoryNames, kept_apart
from epredict.tables.read_request import ReadRequest
from epredict.tables.table import ColumnInfo, Table
from epredict.tables.upload import read_table, table_of_columns
