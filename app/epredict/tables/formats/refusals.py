"""Formats that are known but not read, each with what to do."""

import re

from epredict.tables.formats.grid import unreadable

_UNPACK, _EXPORT = "Unpack it", "Export the table as CSV or Parquet"
_FIND = "Find the table that it was made from"
_REFUSED = [
    (rb"BZh[1-9]1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ", "compressed with xz, as R's data files may be", f"{_UNPACK} or export it"),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4", _UNPACK),
    (rb"\x1f\x9d", "compressed with Unix compress", _UNPACK),
    (rb"\x1f\x8b|PK\x03\x04", "compressed twice", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar(?:\x00|  \x00)", "a tar archive", _UNPACK),
    (rb"SQLite format 3\x00", "a SQLite database", _EXPORT),
    (rb".{8}DUCK.\x00", "a DuckDB database", _EXPORT),
    (rb"\x00\x01\x00\x00Standard (?:Jet|ACE)", "an Access database", _EXPORT),
    (rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f].{8}\x00\x00", "a dBase table", _EXPORT),
    (rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]", "an R data file", "Export it with write.csv"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "Export it with writetable"),
    (rb"\x80[\x02-\x05][\x95c\]}(]", "a Python pickle, which could run code", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
    (rb"\x89HDF", "in HDF5", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "in NetCDF", _EXPORT),
    (rb"ARROW1\x00|FEA1\x00|\xff{4}..\x00\x00", "in Arrow's or Feather's format", _EXPORT),
    (rb"Obj\x01", "in Avro", _EXPORT),
    (rb"ORC[\x00-\x08\x0b\x0e-\x1f]|ORC\n[\x00-\x1f]", "in ORC", _EXPORT),
    (rb"%PDF-", "a PDF", _FIND),
    (rb"\{\\rtf", "a rich text document", "Save it as plain text"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP", "an image", _FIND),
    (rb"version https://git-lfs", "a Git LFS pointer, not the data", "Run `git lfs pull`"),
]


def refuse_known_format(data: bytes) -> None:
    for signature, what, remedy in _REFUSED:
        if re.match(signature, data[:300], re.DOTALL):
            raise unreadable(f"is {what}", remedy)
