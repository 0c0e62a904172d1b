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
        (log("t_s,V1,V2", lambda t, v: f"{t},1,{v}"), "--volts-column", {"volts_column": "v2"}),
        (log("a,b,volts", lambda t, v: f"7,{t},{v}"), "--time-column", {"time_column": "2"}),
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
    assert "taken as seconds" in notes[0]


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


def test_a_misspelt_column_gets_a_suggestion(read):
    with pytest.raises(UserError, match='Did you mean "volts"'):
        read(CLEAN, volts_column="votls")


def test_a_log_over_the_limit_is_refused(read):
    with pytest.raises(UserError, match="over the limit"):
        read("0" * (MAX_BYTES + 1))
