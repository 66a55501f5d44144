import pandas as pd
import pytest

from replic import InputError, ReplicWarning
from replic.data.readers import read_data
from replic.data.storage import read_table, table_bytes


def test_stored_text_is_no_spreadsheet_formula_and_reads_back(tmp_path):
    table = pd.DataFrame(
        {"note": ["=1+1", "'@x", "", "NA"], "published": ["-0.10", "1", "", "+2"], "value": [0.1, None, 1 / 3, 2]}
    )
    (tmp_path / "t.csv").write_bytes(table_bytes(table, ".csv"))
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "'=1+1,-0.10,0.1"
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), table, check_dtype=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_codes_stay_text_and_missing_values_are_read(tmp_path, encoding):
    (tmp_path / "d.csv").write_text("code; x \n01001; 1.5\n\n1001;NA\n", encoding=encoding)
    data = read_data(tmp_path / "d.csv")
    assert data["code"].tolist() == ["01001", "1001"]
    assert data["x"].fillna(0).tolist() == [1.5, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "empty"), ("a,b\n", "no rows"), ("a,a\n1,2\n", "named 'a'"), ("a,b\n1,2\n1,2,3\n", "line 3")],
)
def test_a_broken_file_is_refused(tmp_path, text, message):
    (tmp_path / "d.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_data(tmp_path / "d.csv")


@pytest.mark.parametrize("text", ["a;b\n0,5;1.234\n-2,25;7\n", 'a,b\n0.5,"1,234"\n-2.25,7\n'])
def test_the_file_shows_its_decimal_mark(tmp_path, text):
    (tmp_path / "d.csv").write_text(text)
    with pytest.warns(ReplicWarning, match="for decimals"):
        assert read_data(tmp_path / "d.csv").to_dict("list") == {"a": [0.5, -2.25], "b": [1234, 7]}


def test_an_ambiguous_comma_is_not_guessed(tmp_path):
    (tmp_path / "d.csv").write_text("a;b;c\n1;1,234;\n2;7;\n")
    with pytest.warns(ReplicWarning, match="comma in 'b'"):
        assert read_data(tmp_path / "d.csv")["b"].tolist() == ["1,234", "7"]


@pytest.mark.parametrize("title", ["Wages;\n;\n", "Wages\nExported in May\n\n", "sep=;\nWages\n"])
def test_a_title_above_the_header_is_skipped(tmp_path, title):
    (tmp_path / "d.csv").write_text(f"{title}a;b\n1;2\n")
    with pytest.warns(ReplicWarning, match="as a title"):
        assert read_data(tmp_path / "d.csv").to_dict("list") == {"a": [1], "b": [2]}
