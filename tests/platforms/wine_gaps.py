"""The `sitecustomize` of the Python under Wine. It fills in where Wine 8 differs from Windows."""

import errno
import msvcrt
import os


def locking(*arguments, real=msvcrt.locking):
    """For a lock that is held, Windows sets EACCES, and Wine no error number at all."""
    try:
        real(*arguments)
    except OSError as error:
        if error.errno:
            raise
        raise OSError(errno.EACCES, os.strerror(errno.EACCES)) from error


msvcrt.locking = locking
