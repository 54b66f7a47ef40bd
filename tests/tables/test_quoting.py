"""Cells in single quotes, or in none."""

import csv
import io

import pytest

from epredict.errors import InvalidInput
from epredict.tables import ReadRequest
from tests.tables.inspection import grid, values, warnings

TEXTS = ["rain; then sun", "it's dry", 'a "storm', "two\nlines", "calm"]
ROWS = [[n, TEXTS[n % 5]] for n in range(40)]


def single_quoted(rows, **style):
    output = io.StringIO()
    csv.writer(output, delimiter=";", quotechar="'", **style).writerows([["n", "x"], *rows])
    return output.getvalue()


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("short_rows", [[], [[40]]])
def test_the_quote_option(upload, quoting, short_rows):
    table = upload(single_quoted([*short_rows, *ROWS], quoting=quoting), quote="single")
    assert grid(table) == [[40, None]] * len(short_rows) + ROWS
    assert not {"quote_guessed", "quotes_as_text"} & warnings(table).keys()


def test_single_quotes_are_tried_before_a_file_is_refused(upload):
    table = upload(single_quoted(ROWS))
    assert grid(table) == ROWS and "`quote=single`" in warnings(table)["quote_guessed"]
    with pytest.raises(InvalidInput, match=r"more cells.*`quote`"):
        upload(single_quoted(ROWS), quote="double")


def test_a_file_that_no_quotes_mend_keeps_its_first_refusal(upload):
    with pytest.raises(InvalidInput, match="Lines 2, 4 have more cells"):
        upload("a,b\n1,'x,y'\n2,z\n3,p,q\n4,r\n5,s\n6,t\n")


def test_single_quotes_that_do_no_harm_stay_and_are_pointed_out(upload):
    text = "x,y\n'40-49',1\n'50-59',2\n"
    assert values(upload(text)) == ["'40-49'", "'50-59'"]
    assert "`quote=single`" in warnings(upload(text))["quotes_as_text"]
    assert values(upload(text, quote="single")) == ["40-49", "50-59"]


def test_apostrophes_are_no_quotes(upload):
    table = upload("x,y\n'tis,1\nthe boys',2\n'90s,3\n")
    assert values(table) == ["'tis", "the boys'", "'90s"] and not table.warnings


def test_a_file_may_have_no_quoting(upload):
    assert values(upload('x,y\n"big,1\n"a" b,2\n', quote="none")) == ['"big', '"a" b']


def test_the_option_is_checked(upload):
    assert ReadRequest(quote="single").read_options().quote == "single"
    with pytest.raises(InvalidInput, match="`quote` must be one of"):
        upload("x\n1\n", quote="`")
    with pytest.raises(InvalidInput, match="separator"):
        upload("x\n1\n", quote="single", separator="'")
