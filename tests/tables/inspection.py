"""Short views of a table, for assertions."""


def values(table, name="x"):
    return [row[name] for row in table.rows()]


def grid(table):
    return [list(row.values()) for row in table.rows()]


def names(table):
    return [column["name"] for column in table.columns]


def warnings(result):
    return {notice["code"]: notice["detail"] for notice in result.warnings}
