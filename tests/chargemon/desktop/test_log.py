import logging
import sys

import pytest

from chargemon.desktop.log import MAX_BYTES, logging_to


def test_the_log_stays_small_and_keeps_the_newest_lines(tmp_path):
    with logging_to(tmp_path / "log/chargemon.log"):
        for number in range(2000):
            logging.getLogger("chargemon.any").info("%s %d", "x" * 1000, number)
    sizes = [path.stat().st_size for path in (tmp_path / "log").iterdir()]
    assert len(sizes) == 3
    assert max(sizes) <= MAX_BYTES
    assert (tmp_path / "log/chargemon.log").read_text().endswith(" 1999\n")


def test_a_deleted_log_starts_anew(tmp_path):
    path = tmp_path / "chargemon.log"
    with logging_to(path):
        path.unlink()
        logging.getLogger("chargemon.test").info("充電完成")
    assert path.read_text("utf-8").endswith(" INFO 充電完成\n")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_costs_only_the_entry(tmp_path, capsys):
    path = tmp_path / "chargemon.log"
    with logging_to(path):
        path.unlink()
        path.symlink_to("/dev/full")
        logging.getLogger("chargemon.test").info("lost")
        path.unlink()
        logging.getLogger("chargemon.test").info("kept")
    assert (path.read_text().split()[3:], capsys.readouterr().err) == (["kept"], "")
