import logging

from chargemon.desktop.log import MAX_BYTES, logging_to


def test_the_log_stays_small_and_keeps_the_newest_lines(tmp_path):
    with logging_to(tmp_path / "log/chargemon.log"):
        for number in range(2000):
            logging.getLogger("chargemon.any").info("%s %d", "x" * 1000, number)
    sizes = [path.stat().st_size for path in (tmp_path / "log").iterdir()]
    assert len(sizes) == 3
    assert max(sizes) <= MAX_BYTES
    assert (tmp_path / "log/chargemon.log").read_text().endswith(" 1999\n")
