import csv
import gzip
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.errors import EpredictError, InvalidInput, TooLarge
from epredict.tables import Limits
from tests.tables.inspection import grid, names, values, warnings

CLEAN = "name,size,kind\nAda Lee,1.5,a\nBo,2,b\nCy,30,a\n"
ROWS = [["Ada Lee", 1.5, "a"], ["Bo", 2, "b"], ["Cy", 30, "a"]]

FORMS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "mixed line ends": CLEAN.replace("a\nBo", "a\rBo"),
    "padded": CLEAN.replace(",", " , "),
    "padded quotes": CLEAN.replace("Ada Lee,1.5", '"Ada Lee" , "1.5"'),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n") + "  \n",
    "title": "Report, of May\n\nBy Ann\n" + CLEAN,
    "padded title": "Report,,\n,,\n" + CLEAN,
    "comments": "# made by a, b, c and d\n" + CLEAN,
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separator in the header": CLEAN.replace("kind", "kind,"),
    "margins": "".join(f"|{line.replace(',', '|')}|\n" for line in CLEAN.splitlines()),
    "aligned": 'name       size\tkind\n"Ada Lee"   1.5  a \n  Bo    2  b\nCy 30 a\n',
    "joined files": CLEAN.replace("Cy", "name,size,kind\nCy"),
    "totals": CLEAN + "Total,33.5,\n",
    "fenced": f"```csv\n{CLEAN}```\n",
    "end-of-file mark": CLEAN + "\x1a",
    "gzip": gzip.compress(CLEAN.encode()),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_one(upload, form):
    table = upload(FORMS[form])
    assert (names(table), grid(table)) == (["name", "size", "kind"], ROWS)


WORDS = {
    "utf-8": ["Zürich", "東京", 'say "hi"', "a;b|c,d", "two\nlines"],
    "utf-8-sig": ["Zürich", "Москва"],
    "utf-16": ["Zürich", "東京", "tab\there"],
    "cp1252": ["Zürich", "São Paulo", "Besançon"],
    "cp1251": ["Москва", "Нижний Новгород", "да"],
    "cp932": ["東京", "さっぽろ", "大阪府"],
    "gb18030": ["北京", "上海市", "男"],
}
NUMBER_STYLES = {
    "plain": lambda number: f"{number:.2f}",
    "grouped": lambda number: f"{number:,.2f}",
    "comma": lambda number: f"{number:.2f}".replace(".", ","),
    "german": lambda number: f"{number:,.2f}".translate(str.maketrans(",.", ".,")),
    "french": lambda number: f"{number:,.2f}".translate(str.maketrans(",.", " ,")),
    "dollars": lambda number: f"${number:,.2f}",
    "accounts": lambda number: f"({-number:,.2f})" if number < 0 else f"{number:,.2f}",
}


@pytest.mark.parametrize("encoding", WORDS)
@given(
    separator=st.sampled_from(",;\t|"),
    style=st.sampled_from(list(NUMBER_STYLES)),
    line_end=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    cents=st.lists(st.none() | st.integers(-(10**9), 10**9), min_size=5, max_size=12),
)
def test_what_is_written_is_read(upload, encoding, separator, style, line_end, quoting, cents):
    words = WORDS[encoding]
    amounts = [None if each is None else each / 100 for each in cents]
    rows = [[words[row % len(words)], amount, row % 3] for row, amount in enumerate(amounts)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerow(["place", "amount", "level"])
    for word, amount, level in rows:
        writer.writerow([word, "" if amount is None else NUMBER_STYLES[style](amount), level])
    assert grid(upload(text.getvalue().encode(encoding))) == rows


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["é", "25°C", "5 €"]),
        ("cp1251", ["да", "нет"]),
        ("cp1251", ["МОСКВА", "ТВЕРЬ"]),
        ("koi8_r", ["Москва", "мужской"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1251", ["М", "Ж"]),
        ("gbk", ["男", "女"]),
        ("cp932", ["男", "女"]),
        ("cp949", ["서울", "부산", "대구", "인천"]),
        ("big5", ["台北市", "高雄"]),
    ],
)
def test_a_few_words_show_the_code_page(upload, encoding, words):
    table = upload("".join(["x,y\n", *(f"{word},1\n" for word in words)]).encode(encoding))
    assert table.texts("x") == words
    assert "`encoding`" in warnings(table)["encoding_guessed"]


def test_a_bad_byte_in_utf8_is_named(upload):
    with pytest.raises(InvalidInput, match="Line 3 is not valid utf-8"):
        upload("x,y\nМосква,1\n".encode() + b"a\xff,2\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2,a\n3,4,b\n5,1,a\n", ["column_1", "column_2", "column_3"]),
        ("1,2,3\n4,5,6\n", ["column_1", "column_2", "column_3"]),
        ("?,2,a\n3,4,b\n5,1,a\n", ["column_1", "column_2", "column_3"]),
        ("p,x,s\ne,x,y\np,b,s\ne,x,s\n", ["column_1", "column_2", "column_3"]),
        ("class,cap\n" + "p,x\ne,b\n" * 3, ["class", "cap"]),
        ("Na,kind\n1.5,a\n2,b\n", ["Na", "kind"]),
        ("0,1,2\n0.5,1.5,7\n2.5,0.5,1\n", ["0", "1", "2"]),
        ("land,2019,2020\nFR,5,6\nDE,7,8\n", ["land", "2019", "2020"]),
        ("label,2,1\n1,0.2,0.8\n2,0.7,0.3\n", ["label", "2", "1"]),
        ("Letter,1,2,3\n" + "T,2,8,3\nI,5,1,3\n" * 3, ["Letter", "1", "2", "3"]),
        (",a,a,\n0,5,6,7\n1,5,7,7\n", ["column_1", "a", "a_2", "column_4"]),
        ('"a" "b"\n"r1" 5 6\n"r2" 5 7\n', ["column_1", "a", "b"]),
        ("price\n1,5\n2,25\n", ["price"]),
        ("town\nNew York\nSan Jose\n", ["town"]),
        ("full name,age\nAda Lee,30\nBo Li,41\n", ["full name", "age"]),
        ("1,5;2,5\n3,5;0,5\n", ["column_1", "column_2"]),
        ("tags,n\na;b;c,1\nd;e;f,2\n", ["tags", "n"]),
        ("[a],^b$,*\n1,2,3\n", ["[a]", "^b$", "*"]),
    ],
)
def test_header_and_separator(upload, text, expected):
    assert names(upload(text)) == expected


def test_a_guessed_header_names_its_parameter(upload):
    assert "`header=false`" in warnings(upload("red,big\nblue,small\n"))["header_guessed"]


def test_options_override_detection(upload):
    text = "skip:me:1\nю:1,500\nя:2\n".encode("koi8_r")
    table = upload(text, header=False, separator=":", decimal=",", encoding="koi8-r", skip_rows=1)
    assert grid(table) == [["ю", 1.5], ["я", 2]]
    expected = {"header": False, "separator": ":", "decimal": ",", "skip_rows": 1}
    assert table.read_as.items() >= expected.items()


@pytest.mark.parametrize(
    "options",
    [{"separator": "ab"}, {"encoding": "zlib"}, {"decimal": ";"}, {"types": {"size": "int"}}],
)
def test_a_bad_option_is_refused(upload, options):
    with pytest.raises(InvalidInput) as refusal:
        upload(CLEAN, **options)
    assert refusal.value.code == "invalid_option"


def test_quotes_inside_cells_do_not_join_rows(upload):
    assert values(upload('x,y\n5" nail,1\nbolt,2\n7" nail,3\n')) == ['5" nail', "bolt", '7" nail']


def test_an_unclosed_quote_is_named(upload):
    with pytest.raises(InvalidInput, match="line 3"):
        upload('x,y\na,1\nb,"2\nc,3\n')


@pytest.mark.parametrize("rest", ["", ",,\n", '"a,b",1,\n'])
def test_a_short_row_is_reported(upload, rest):
    table = upload(CLEAN + "Di\n" + rest)
    assert grid(table)[3] == ["Di", None, None]
    assert "Line 5 has fewer" in warnings(table)["short_rows"]


def test_long_rows_are_refused_unless_rare(upload):
    with pytest.raises(InvalidInput, match="Line 5 has more"):
        upload(CLEAN + "Di,4,a,b\n")
    table = upload(CLEAN + "Di,4,a,b\n" + "Ed,5,b\n" * 1000)
    assert table.row_count == 1004
    assert "Line 5 has more" in warnings(table)["long_rows"]


def test_limits(upload):
    with pytest.raises(TooLarge):
        upload(CLEAN, Limits(max_bytes=10))
    with pytest.raises(TooLarge):
        upload(gzip.compress(CLEAN.encode() * 1000), Limits(max_bytes=1000))
    with pytest.raises(TooLarge):
        upload(
            "a," * 99 + "a\n" + "1," * 99 + "1\n" + "1\n" * 999,
            Limits(9000),
            separator=",",
            skip_rows=0,
        )
    with pytest.raises(InvalidInput, match="limit is 2"):
        upload(CLEAN, Limits(max_columns=2))


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n\n",
        b"a,b\n",
        b"[]",
        b"\x89PNG\r\n",
        bytes(range(256)),
        b"PAR1xxPAR1",
        b"PK\x03\x04",
        b"\x1f\x8b\x08",
    ],
)
def test_a_file_without_a_table_is_refused(upload, content):
    with pytest.raises(InvalidInput):
        upload(content)


@given(st.lists(st.sampled_from([*b'a1,;\t "\r\n#.[{\x00\xe9']), max_size=40).map(bytes))
def test_any_bytes_give_a_table_or_a_refusal(upload, content):
    try:
        table = upload(content)
    except EpredictError as error:
        assert isinstance(error, InvalidInput)
    else:
        assert len(table.rows()) == table.row_count > 0


def test_tab_separated_text_need_not_pair_its_quotes(upload):
    table = upload('y\tx\n1\t"Hey, you\n2\the said "no" to me\n')
    assert values(table) == ['"Hey, you', 'he said "no" to me']
    assert "quotes_as_text" in warnings(table)


def test_a_single_column_names_the_separator(upload):
    assert "`separator`" in warnings(upload("a:b\n1:2\n"))["single_column"]
