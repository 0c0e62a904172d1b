"""The values of --window."""

from enum import StrEnum


class WindowMode(StrEnum):
    SHOW = "show"
    HIDE = "hide"
    ONLY = "only"
