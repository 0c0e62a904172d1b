from tests.support.charges import problems, recorder, start_recorder  # noqa: F401
