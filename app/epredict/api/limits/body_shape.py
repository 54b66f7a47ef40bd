"""Refusing a large JSON body by its shape, before parsing makes it many times larger."""

from epredict.errors import InvalidInput, TooLarge
from epredict.settings import Settings
from epredict.tables import JsonShape

# Fields that no predictor reads may be long or nested, so these leave much room.
_MOST_IN_A_ROW, _MOST_NESTED = 2**20, 2**23
# For the commas between a request's own fields, and in its short lists.
_MOST_BESIDE_ROWS = 2**14


def check_shape(settings: Settings, most_in_a_row: int, shape: JsonShape) -> None:
    # The protocol's tensors, one for each column, lie as deep as rows do.
    most_rows = max(settings.max_rows, settings.max_columns)
    if shape.rows > most_rows:
        raise InvalidInput(
            "too_many_rows",
            f"The request has {shape.rows:,} rows, which is over the limit. Send them in parts, or "
            "upload them as a dataset.",
        )
    if shape.values_outside_rows > most_rows + _MOST_BESIDE_ROWS:
        raise InvalidInput(
            "invalid_request",
            f"The body has over {shape.values_outside_rows:,} fields or items outside its rows, "
            "and no request takes so many. Check its form against /docs.",
        )
    if shape.values_in_largest_row > (most := max(_MOST_IN_A_ROW, most_in_a_row)):
        raise TooLarge(
            "too_large",
            f"One row, tensor or setting holds more than {most:,} values. Leave out long and "
            "nested values, or send the rows in parts.",
        )
    if shape.containers - shape.rows > _MOST_NESTED:
        raise TooLarge(
            "too_large",
            f"The rows hold more than {_MOST_NESTED:,} lists and objects. Leave out nested values, "
            "or send the rows in parts.",
        )
