from chargemon.desktop.session import ResumeDetector


def test_only_a_jump_of_the_steady_clock_is_a_resume(qapp):
    times, resumes = iter([0, 1, 3.5, 600, 601]), []
    detector = ResumeDetector(lambda: next(times))
    detector.close()
    detector.resumed.connect(lambda: resumes.append(beat))
    for beat in range(1, 5):  # noqa: B007
        detector.check()
    assert resumes == [3]
