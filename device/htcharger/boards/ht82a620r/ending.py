"""The ways in which a slot's work ends."""

from typing import NamedTuple

from htcharger.boards.words import Reason
from htcharger.protocol.report import State


class Ending(NamedTuple):
    state: State
    reason: Reason
