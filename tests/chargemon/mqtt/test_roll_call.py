import pytest

from chargemon.mqtt.roll_call import RollCall


def test_a_question_tells_each_publisher_the_others_chargers():
    monitor, recorder = RollCall(), RollCall()
    assert recorder.hear(monitor.question(["1-2"]).encode())
    assert not monitor.hear(recorder.answer(["1-3", "1-4"]).encode())
    assert (monitor.chargers_of_others, recorder.chargers_of_others) == ({"1-3", "1-4"}, {"1-2"})


def test_a_publisher_ignores_the_echo_of_its_own_question():
    alone = RollCall()
    assert not alone.hear(alone.question(["1-2"]).encode())
    assert not alone.answers
    assert alone.is_complete.is_set()


def test_a_publisher_that_leaves_is_forgotten_and_one_with_no_charger_is_not():
    monitor, recorder = RollCall(), RollCall()
    monitor.hear(recorder.question([]).encode())
    assert monitor.answers
    monitor.hear(recorder.question(None).encode())
    assert not monitor.answers


def test_a_roll_call_is_complete_once_every_known_publisher_has_answered():
    monitor, *others = RollCall(), RollCall(), RollCall()
    monitor.question([])
    for other in others:
        monitor.hear(other.answer(["1-3"]).encode())
    monitor.question([])
    assert monitor.chargers_of_others == set()
    for other in others:
        assert not monitor.is_complete.is_set()
        monitor.hear(other.answer([]).encode())
    assert monitor.is_complete.is_set()


@pytest.mark.parametrize(
    "junk",
    [b"\xff", b"[]", b"{}", b'{"id": []}', b'{"id": "x", "chargers": 3}', b"[" * 20_000],
    ids=["not UTF-8", "a list", "no ID", "a wrong ID", "wrong chargers", "too deep"],
)
def test_junk_is_no_question(junk):
    monitor = RollCall()
    assert not monitor.hear(junk)
    assert not monitor.answers
