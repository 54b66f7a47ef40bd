import pytest

from epredict.tables import Limits, ReadOptions, read_table


@pytest.fixture(scope="session")
def upload(tmp_path_factory):
    """Read text or bytes as an uploaded file, whose name says nothing of its format."""
    path = tmp_path_factory.mktemp("tables") / "upload"

    def read(content, limits=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options), limits or Limits())

    return read


@pytest.fixture(scope="session")
def column(upload):
    """Read the given cells as column `x` of a file, beside a column that settles nothing."""

    def read(cells, separator="\t", **options):
        lines = [f'"{cell}"{separator}{row % 2}\n' for row, cell in enumerate(cells)]
        return upload(f"x{separator}y\n" + "".join(lines), header=True, **options)

    return read
