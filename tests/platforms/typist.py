"""Somebody else's cyan window, which keeps what is typed into it in a file."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication, QLineEdit

if __name__ == "__main__":
    application = QApplication(["typist"])
    line = QLineEdit(styleSheet="background: #00ffff")
    line.textChanged.connect(lambda text: Path(sys.argv[1]).write_text(text))
    line.resize(300, 100)
    line.show()
    application.exec()
