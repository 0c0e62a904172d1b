import tracemalloc
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest

from htcharger.detect.read import MAX_BYTES, Layout, read_log
from htcharger.errors import UserError

ROWS = [(t_s, round(1.2 + t_s / 20_000, 3)) for t_s in range(0, 4000, 20)]
BEFORE_MIDNIGHT = datetime(2024, 3, 1, 23, 30, tzinfo=UTC)


def comma(number):
    return f"{number:.3f}".replace(".", ",")


def clock(t_s):
    return str(timedelta(seconds=t_s))


def moment(t_s, form):
    return (BEFORE_MIDNIGHT + timedelta(seconds=t_s)).strftime(form)


def ctime(t_s):
    return (BEFORE_MIDNIGHT + timedelta(seconds=t_s)).ctime()


def log(header, row=lambda t, v: f"{t},{v}"):
    return "".join(f"{line}\n" for line in [header, *(row(*each) for each in ROWS)])


CLEAN = log("t_s,volts")
GERMAN = log("Ladegerät;1 : Ausgang\nZeit [sec];Spannung [V]", lambda t, v: f"{t},0;{comma(v)}")
SAVED_AS = {
    "clean": CLEAN,
    "German, with a title": GERMAN,
    "tabs": log("Time (s)\tVoltage (V)", lambda t, v: f"{t}\t{v}"),
    "spaces": log("# time [s]   voltage [V]", lambda t, v: f"{t:6}   {v}"),
    "millivolts": log("Time(s),Voltage(mV),Current(mA)", lambda t, v: f"{t},{v * 1000:.0f},500"),
    "unnamed millivolts": log("seconds,voltage", lambda t, v: f"{t},{v * 1000:.0f}"),
    "grouped millivolts": log("Zeit [s];U [mV]", lambda t, v: f"{t};{v:.3f}"),
    "h:mm:ss": log("Time;Voltage", lambda t, v: f"{clock(t)};{comma(v)}"),
    "pandas durations": log("time,volts", lambda t, v: f"0 days 0{clock(t)},{v}"),
    "into a second day": log("time,volts", lambda t, v: f'"{clock(t + 86_360)}",{v}'),
    "mm:ss": log("Time [mm:ss],Volts", lambda t, v: f"{t // 60}:{t % 60:02},{v}"),
    "minutes": log("Time (min),Cell V", lambda t, v: f"{t / 60:.6f},{v}"),
    "milliseconds": log("millis,voltage", lambda t, v: f"{t * 1000 + 77},{v}"),
    "ISO dates": log("timestamp,V", lambda t, v: f"{moment(t, '%Y-%m-%dT%H:%M:%SZ')},{v}"),
    "American": log("Date,Time,Volts", lambda t, v: f"{moment(t, '%m/%d/%Y,%I:%M:%S %p')},{v}"),
    "German dates": log("Zeit;U", lambda t, v: f"{moment(t, '%d.%m.%Y %H:%M:%S')};{comma(v)}"),
    "quoted commas": log('"T [S]","VOLTS"', lambda t, v: f'"{t}","{comma(v)}"'),
    "units in a row": log("Time,Voltage\n[s],[V]"),
    "units in cells": log("Time,Voltage", lambda t, v: f"{t} s,{v} V"),
    "an index": log(",volts,t_s", lambda t, v: f"{t // 20},{v},{t}"),
    "a supply too": log("t_s,Input voltage [V],Voltage [V]", lambda t, v: f"{t},12.0,{v}"),
    "Chinese": log("時間(秒),電壓(V)"),
    "Excel's sep line": "sep=,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n100,", "\n\n,\n100,"),
    "a comment": CLEAN.replace("\n100,", "\n# lid opened\n100,"),
    "a repeated header": CLEAN.replace("\n100,", "\nt_s,volts\n100,"),
    "a summary": CLEAN + "Maximum,1.399\n",
    "a cut-off end": CLEAN + "400",
    "NULs after a power cut": CLEAN + "\0" * 500,
    "Chinese minutes": log("充电时间(分钟),电池电压(伏)", lambda t, v: f"{t / 60:.6f},{v}"),
    "Chinese units unbracketed": log("時間毫秒,電壓毫伏", lambda t, v: f"{t}000,{v * 1000:.0f}"),
    "Chinese units in cells": log("時間,電壓", lambda t, v: f"{t / 3600:.8f}小時,{v}伏"),
    "Chinese dates": log(
        "時間,電壓", lambda t, v: f"2024年3月{moment(t, '%d')}日 {moment(t, '%H:%M:%S')},{v}"
    ),
    "ctime": log("time,volts", lambda t, v: f"{ctime(t)},{v}"),
    "a zone": log("time,volts", lambda t, v: f"{ctime(t).replace(' 2024', ' CET 2024')},{v}"),
    "quoted line breaks": log('t_s,"volts\n(V)",note', lambda t, v: f'{t},{v},"a ""b""\n1,2"'),
    "an inch mark": log("t_s,volts,note", lambda t, v: f'{t},{v},3" lead'),
    "lone numbers above": "1\n2\n3\n4\n" + CLEAN,
    "settings above": "1,500\n2,250\n3,100\n" + log("t_s,volts,amps", lambda t, v: f"{t},{v},1"),
    "a message under the header": CLEAN.replace("volts\n", "volts\nStarting\n"),
    "labels": log("", lambda t, v: f"Time: {t} s, Voltage: {v} V, Current: 500 mA"),
    "labels and spaces": log("", lambda t, v: f"t={t}s U = {v}V I=0.5A"),
    "an unnamed last column": log("t_s,volts", lambda t, v: f"{t},{v},ok"),
}


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(tmp_path, notes):
    def read(text, encoding="utf-8", **layout):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        samples = read_log(tmp_path / "log.csv", Layout(**layout), notes.append)
        return [(t_s, round(volts, 3)) for t_s, volts in samples]

    return read


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_same_samples(read, notes, form):
    assert (read(SAVED_AS[form]), notes) == (ROWS, [])


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_every_encoding_gives_the_same_samples(read, encoding, newline):
    assert read(GERMAN.replace("\n", newline), encoding) == ROWS


@pytest.mark.parametrize(
    ("text", "flag", "layout"),
    [
        (log("t_s,volts", lambda t, v: f"{t},{v * 4}"), "--series 4", {"series": 4}),
        (
            log("t_s,V1,V2", lambda t, v: f"{t},{v + 0.05:.3f},{v}"),
            "--volts-column",
            {"volts_column": "v2"},
        ),
        (log("a,b,volts", lambda t, v: f"{t * 3},{t},{v}"), "--time-column", {"time_column": "2"}),
        (log("time,volts", lambda t, v: f"{t / 3600},{v}"), "--time-unit", {"time_unit": "h"}),
        (SAVED_AS["mm:ss"].replace(" [mm:ss]", ""), "--time-unit h:mm", {"time_unit": "m:ss"}),
        (
            log("t_s,volts", lambda t, v: f"{t},{v * 1000:.0f}"),
            "--volts-unit",
            {"volts_unit": "mV"},
        ),
        (
            log("t_s;mV", lambda t, v: f"{comma(t + 1)};{v * 1000:.0f}").split("\n981,")[0],
            "--decimal",
            {"decimal": "comma"},
        ),
        (log("t_s,slot,volts", lambda t, v: f"{t},1,1\n{t},2,{v}"), "--slot", {"slot": 2}),
    ],
    ids=lambda value: value if str(value).startswith("--") else "",
)
def test_what_is_unclear_names_the_flag_that_settles_it(read, text, flag, layout):
    with pytest.raises(UserError, match=flag):
        read(text)
    samples = read(text, **layout)
    assert samples == ROWS[: max(len(samples), 49)]


def test_time_with_no_unit_is_seconds_where_that_is_likely_and_a_note_says_so(read, notes):
    assert read(log("")) == ROWS
    assert "taken as seconds" in notes[-1]


@pytest.mark.parametrize("missing", ["", "NaN", "#N/A", "0"])
def test_rows_with_no_voltage_are_left_out_and_counted(read, notes, missing):
    assert read(CLEAN.replace("\n100,1.205", f"\n100,{missing}")) == ROWS[:5] + ROWS[6:]
    assert notes == ["Rows left out for having no voltage: 1."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table of numbers"),
        ("t_s,volts\n", "no table of numbers"),
        ("t_s,volts\n0,1.2\n", "fewer than two"),
        (CLEAN.replace("1.205", "#DIV/0!"), "line 7: '#DIV/0!' is not a voltage"),
        (CLEAN.replace("1.205", "1205"), "line 7: '1205' is not a voltage like the others"),
        (CLEAN.replace("\n100,", "\n10,"), "line 7: '10' is not later"),
        (log("t_s,volts", lambda t, v: f"{t},{comma(v)}"), "semicolons"),
        (log("t_s,volts", lambda t, v: f"{t * 400},{v}"), "at most 14 days"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_log_is_refused_with_its_cause(read, text, message):
    with pytest.raises(UserError, match=f"log.csv: .*{message}"):
        read(text)


UNNAMED = {
    "ctime": (lambda t, v: f"{t // 20},{ctime(t)},{v}", 2, 3),
    "ctime and spaces": (lambda t, v: f"{ctime(t)} {v} V DC", 4, 6),
    "labels": (lambda t, v: f"{clock(t)}|mode: run|cell: {v}|amps: 0.5", 1, 3),
    "a serial monitor": (lambda t, v: f"{moment(t, '%H:%M:%S')}.000 -> {v},500", 1, 2),
    "a stamp in brackets": (lambda t, v: f"[{clock(t)}] 25.0 {v}", 1, 3),
    "LogView's lines": (
        lambda t, v: f"$1;1;{t};12000;{v * 1000:.0f};{1200 + t % 3};{t // 70}",
        3,
        5,
    ),
    "Unix time": (lambda t, v: f"{t // 20},{1_700_000_000 + t},{20 + t / 900:.1f},{v}", 2, 4),
    "two counts of seconds": (lambda t, v: f"{t},{t + 60},{v}", 1, 3),
    "millis": (lambda t, v: f"{t * 1000 + 77}\t{v}\t1.300", 1, 2),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", UNNAMED)
def test_columns_are_told_by_their_values_and_a_note_says_which(read, notes, form):
    row, time, volts = UNNAMED[form]
    assert read(log("", row)) == ROWS
    assert notes[0].startswith(f"Column {time} ")
    assert f"the time, and {volts} " in notes[0]
    assert read(log("", row), time_column=str(time), volts_column=str(volts)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        log("T,volts,seconds", lambda t, v: f"25,{v},{t}"),
        log("t_s,V1,V2", lambda t, v: f"{t},0.000,{v}"),
    ],
    ids=["T for temperature", "an idle channel"],
)
def test_values_decide_where_names_mislead(read, notes, text):
    assert read(text) == ROWS
    assert "is taken as the time" in notes[0]


@pytest.mark.parametrize(
    "other",
    [lambda t: 1 if t % 300 else t / 4000, lambda t: t * t // 6000, lambda t: 24 + t / 2000],
    ids=["a set current with pauses", "mAh", "degrees"],
)
def test_a_column_that_cannot_be_a_cells_voltage_is_no_rival(read, other):
    assert read(log("", lambda t, v: f"{t},{other(t)},{v}")) == ROWS


def test_two_columns_that_could_be_a_cell_are_listed_with_their_ranges(read):
    with pytest.raises(UserError, match=r"column 2: 1.2 to 1.399\n  column 4: 3002 to 3400$"):
        read(log("", lambda t, v: f"{t},{v},25,{3400 - t // 10}"))


@pytest.mark.slow
@pytest.mark.parametrize("more", ["", ",500"])
@pytest.mark.parametrize("cells", [2, 3, 4, 20])
def test_a_guessed_column_gets_no_advice_on_series(read, cells, more):
    text = log("", lambda t, v: f"{t},{v * cells:.3f}{more}")
    with pytest.raises(UserError, match="--volts-column") as refusal:
        read(text)
    assert "--series" not in str(refusal.value)
    with pytest.raises(UserError, match="--series"):
        read(text, volts_column="2")
    assert read(text, series=cells) == ROWS


def test_a_loggers_messages_are_left_out_and_counted(read, notes):
    assert read(log("t_s,volts", lambda t, v: f"{t},{v}\nstill charging")) == ROWS
    assert notes == [f"Lines left out for having no time: {len(ROWS) - 1}."]


def test_a_clock_that_starts_again_is_counted_on(read, notes):
    again = log("t_s,volts", lambda t, v: f"{t - 2000 * (t > 2000)},{v}")
    assert read(again) == ROWS
    assert "starts again at line 103" in notes[0]


def test_a_whole_charge_in_a_few_hundred_steps_is_not_taken_for_seconds(read):
    with pytest.raises(UserError, match="--time-unit"):
        read("".join(f"{minute},{1.2 + minute / 1300:.3f}\n" for minute in range(400)))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("时间(分),电压(V)", "gbk"),
        ("時間(分),電壓(V)", "big5"),
        ("時間(分),電圧(V)", "cp932"),
        ("시간(분),전압(V)", "cp949"),
        ("Время (мин),Напряжение (В)", "cp1251"),
    ],
)
def test_a_code_page_is_known_by_the_words_of_the_header(read, notes, header, encoding):
    assert (read(log(header, lambda t, v: f"{t / 60:.6f},{v}"), encoding), notes) == (ROWS, [])


def test_a_stray_byte_does_not_cost_a_utf_8_header(tmp_path):
    text = log("時間(分),電壓(V)", lambda t, v: f"{t / 60:.6f},{v}")
    (tmp_path / "log.csv").write_bytes(b"\xf8\n" + text.encode())
    assert read_log(tmp_path / "log.csv", Layout(), pytest.fail) == ROWS


def test_an_unreadable_header_is_not_garbled_in_silence(read, notes):
    assert read(log("Χρόνος (s),Τάση (V)"), "cp1253") == ROWS
    assert "Save it as UTF-8" in notes[0]


@pytest.mark.parametrize(
    ("name", "data", "program"),
    [
        ("a.OSD", b"PK\3\4", "DataExplorer"),
        ("a.lov", b"\1\0\0\0", "LogView"),
        ("a.csv", b"\0\x19DataExplorer version : 4\n", "DataExplorer"),
        ("a.xlsx", b"PK\3\4" + b"x" * 100, "its program"),
        ("a.bin", bytes(range(1, 256)), "its program"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_binary_file_is_told_to_export_csv(tmp_path, name, data, program):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(UserError, match="as CSV") as caught:
        read_log(tmp_path / name, Layout(), print)
    assert program in str(caught.value)


@pytest.mark.slow
@pytest.mark.parametrize("junk", ["x\n", "1\n", "1,2\n", "a,"])
@pytest.mark.parametrize("start", ["", CLEAN], ids=["alone", "after a table"])
def test_junk_is_refused_in_little_memory(tmp_path, start, junk):
    size = 12_000_000
    (tmp_path / "junk").write_text(start + junk * (size // len(junk)), newline="")
    tracemalloc.start()
    try:
        with suppress(UserError):
            # One long line after a table is only a line cut off.
            assert len(read_log(tmp_path / "junk", Layout(), print)) == len(ROWS)
        assert tracemalloc.get_traced_memory()[1] < 4 * size
    finally:
        tracemalloc.stop()


def test_a_misspelt_column_gets_a_suggestion(read):
    with pytest.raises(UserError, match='Did you mean "volts"'):
        read(CLEAN, volts_column="votls")


def test_a_log_over_the_limit_is_refused(read):
    with pytest.raises(UserError, match="over the limit"):
        read("0" * (MAX_BYTES + 1))
