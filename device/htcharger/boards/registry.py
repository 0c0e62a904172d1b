"""The boards by name. Each is imported only when it is asked for."""

from importlib import import_module

from htcharger.boards.interface import Board
from htcharger.errors import UserError, suggest

DEFAULT_BOARD = "ht82a620r"
BOARD_NAMES = (DEFAULT_BOARD, "ht46r47", "ht46r52a", "cradle", "ht45f85x0")


def board_class(name: str) -> type[Board]:
    """Return the board of this name, in any letter case."""
    folder = name.strip().lower()
    if folder not in BOARD_NAMES:
        raise UserError(f'There is no board "{name[:60]}". {suggest(name, BOARD_NAMES)}')
    module = import_module(f"htcharger.boards.{folder}.board")
    board: type[Board] = getattr(module, folder.capitalize())
    return board
