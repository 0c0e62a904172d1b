import pytest

from chargemon.cli.main import main


def test_install_and_remove(tmp_path, capsys):
    folder = tmp_path / "rules.d"
    assert main(["udev", "show"]) == 0
    shown = capsys.readouterr().out
    assert 'ATTRS{idVendor}=="04d9", ATTRS{idProduct}=="e001", TAG+="uaccess"' in shown

    assert main(["udev", "install", "--dir", str(folder)]) == 0
    (rule,) = folder.iterdir()
    assert rule.read_text() == shown
    assert rule.name < "73-"

    assert main(["udev", "remove", "--dir", str(folder)]) == 0
    assert not rule.exists()
    assert main(["udev", "remove", "--dir", str(folder)]) == 1
    assert "There is no" in capsys.readouterr().err


def test_an_action_is_required():
    with pytest.raises(SystemExit, match="2"):
        main(["udev"])
