"""A file as people save it reads as the clean one does."""

import gzip

import numpy as np
import pandas as pd
import pytest
import rdata

import replic
from replic import InputError
from replic.data import readers

pytestmark = pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
CLEAN = "code,région,day,pay\n01,Côte,2010-01-15,1234.5\n02,Nord,2010-02-03,-0.25\n03,Nord,2010-03-20,\n"
EXPECTED = pd.DataFrame(
    {
        "code": ["01", "02", "03"],
        "région": ["Côte", "Nord", "Nord"],
        "day": ["2010-01-15", "2010-02-03", "2010-03-20"],
        "pay": [1234.5, -0.25, np.nan],
    }
)
FRENCH = CLEAN.replace(",", ";").replace(".", ",")


def dated(*days):
    return CLEAN.replace("2010-01-15", days[0]).replace("2010-02-03", days[1]).replace("2010-03-20", days[2])


def read(tmp_path, content, **options):
    (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
    return replic.read_data(tmp_path / "data", **options)


VARIANTS = {
    "Windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ô".encode(), b"\xf4"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decomposed accent": CLEAN.replace("ô", "o\u0302"),
    "tabs and CRLF": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "decimal comma": FRENCH,
    "grouping spaces": FRENCH.replace("1234", "1\xa0234"),
    "grouping comma": CLEAN.replace("1234.5", '"1,234.5"'),
    "brackets": CLEAN.replace("-0.25", "(0.25)"),
    "trailing minus": CLEAN.replace("-0.25", "0.25-"),
    "spreadsheet error": CLEAN.replace("20,\n", "20,#DIV/0!\n"),
    "Stata's .a": CLEAN.replace("20,\n", "20,.a\n"),
    "two header rows": "Who,,What,\n" + CLEAN,
    "day first": dated("15/01/2010", "03/02/2010", "20/03/2010"),
    "month first": dated("1/15/2010", "2/3/2010", "3/20/2010"),
    "dots": dated("15.01.2010", "03.02.2010", "20.03.2010"),
    "Stata's dates": dated("15jan2010", "03feb2010", "20mar2010"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_as_the_clean_file(tmp_path, variant):
    pd.testing.assert_frame_equal(read(tmp_path, VARIANTS[variant]), EXPECTED, check_dtype=False)


@pytest.mark.parametrize("kind", ["dta", "xlsx", "parquet", "rds"])
def test_each_format_reads_as_the_text_file(tmp_path, kind):
    path = tmp_path / f"data.{kind}"
    {
        "dta": lambda: EXPECTED.to_stata(path, write_index=False, version=118),
        "xlsx": lambda: EXPECTED.to_excel(path, index=False, startrow=2),
        "parquet": lambda: EXPECTED.to_parquet(path),
        "rds": lambda: rdata.write_rds(path, EXPECTED.astype(dict.fromkeys(["code", "région", "day"], object))),
    }[kind]()
    pd.testing.assert_frame_equal(replic.read_data(path), EXPECTED, check_dtype=False, check_column_type=False)


def test_stata_labels_dates_and_extended_missing_codes(tmp_path):
    days = pd.to_datetime(["2010-01-15"] * 4)
    stored = pd.DataFrame({"level": np.int8([1, 2, 3, 1]), "x": np.int16([5, 6, 7, 31111]), "day": days})
    labels = {"level": {1: "low", 2: "mid", 3: "high"}}
    stored.to_stata(tmp_path / "d.dta", write_index=False, value_labels=labels, convert_dates={"day": "td"})
    # 32742 is how Stata stores .a in an int column.
    content = (tmp_path / "d.dta").read_bytes().replace(np.int16(31111).tobytes(), np.int16(32742).tobytes())
    data = read(tmp_path, content)
    assert data["level"].tolist() == ["low", "mid", "high", "low"]
    assert data["x"].isna().tolist() == [False, False, False, True]
    assert (data["day"] == days).all()
    assert read(tmp_path, content, codes=True)["level"].tolist() == [1, 2, 3, 1]


def test_a_stored_excel_number_is_never_read_as_thousands(tmp_path):
    pd.DataFrame({"a": [1.234, 2.345], "b": ["0,5", "1,25"]}).to_excel(tmp_path / "d.xlsx", index=False)
    assert replic.read_data(tmp_path / "d.xlsx")["a"].tolist() == [1.234, 2.345]
    assert replic.read_data(tmp_path / "d.xlsx", decimal=",").to_dict("list") == {"a": [1.234, 2.345], "b": [0.5, 1.25]}


def test_a_workbook_of_several_sheets_asks_for_one(tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        for name in ("north", "south"):
            EXPECTED.assign(sheet=name).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError, match="--sheet"):
        replic.read_data(tmp_path / "d.xlsx")
    assert set(replic.read_data(tmp_path / "d.xlsx", sheet="south")["sheet"]) == {"south"}


def test_options_settle_what_the_file_does_not(tmp_path):
    text = "id;day;pay\n1;01/02/2010;1,234\n1;01/03/2010;-99\n"
    data = read(tmp_path, text, dates="dmy", decimal=",", missing=["-99"])
    assert data.fillna(0).to_dict("list") == {"id": [1, 1], "day": ["2010-02-01", "2010-03-01"], "pay": [1.234, 0]}
    with pytest.raises(InputError, match="--dates dmy"):
        replic.zero_inflated_panel(read(tmp_path, text, decimal=","), "pay ~ 1", unit="id", time="day")


@pytest.mark.parametrize(
    ("values", "message"), [(["1", "2", "about 3"], "'about 3'"), (["Nord", "NORD", "Sud"], "'NORD'")]
)
def test_a_typing_slip_makes_no_new_category(tmp_path, values, message):
    data = read(tmp_path, "y,x\n" + "".join(f"{row},{value}\n" for row, value in enumerate(values * 9)))
    with pytest.raises(InputError, match=message):
        replic.fit_gamlss(data, "y ~ x", family="normal")


@pytest.mark.parametrize("content", [b"PAR1 and no more", b"<stata_dta><header>", b"PK\x03\x04", b"\0\1\2\3" * 9])
def test_a_damaged_file_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="data"):
        read(tmp_path, content)


def test_the_size_limit_counts_unpacked_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(readers, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="the limit"):
        read(tmp_path, gzip.compress(b"a,b\n" + b"1,2\n" * 1000))
