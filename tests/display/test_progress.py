import errno
import io
import math
import sys
from types import SimpleNamespace

import pytest

import moea_kit as mk
from moea_kit._display import outlets, progress
from moea_kit._display.progress import Bars, duration, reporter


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0)
    for module in (outlets, progress):
        monkeypatch.setattr(module, "monotonic", lambda: clock.now)
    return clock


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.2, "1 s"), (59, "59 s"), (61, "1 min 1 s"), (3600, "1 h 0 min"), (93_840, "26 h 4 min")],
)
def test_durations(seconds, text):
    assert duration(seconds) == text


def test_a_file_gets_a_line_whenever_the_time_has_doubled_and_one_at_the_end(clock, capsys):
    with Bars() as bars:
        for done in range(101):
            bars("runs", done, 100)
            clock.now += 1
    assert capsys.readouterr().err.splitlines() == [
        "runs: 10 of 100, 1 min 30 s left",
        "runs: 20 of 100, 1 min 20 s left",
        "runs: 40 of 100, 1 min 0 s left",
        "runs: 80 of 100, 20 s left",
        "runs: 100 of 100",
    ]


def test_a_long_run_still_prints_every_hour(clock, capsys):
    with Bars() as bars:
        for done in range(11):
            bars("runs", done, 100)
            clock.now += 3600
    assert len(capsys.readouterr().err.splitlines()) == 11


def test_the_time_left_follows_the_later_pace_or_an_earlier_deadline(clock, capsys):
    for deadline, left in ((math.inf, "1 min 20 s"), (185, "5 s")):
        clock.now = 100
        with Bars() as bars:
            bars.set("evaluations", 0, 5080)
            for done in range(5000, 5041):  # a replay, and then one in two seconds
                bars.set("evaluations", done, 5080, "notes", deadline)
                clock.now += 2
        assert capsys.readouterr().err == f"evaluations: 5,040 of 5,080, {left} left, notes\n"


def test_the_pace_holds_over_many_samples_and_a_stage_that_starts_over_has_none(clock, capsys):
    with Bars() as bars:
        for done in range(3001):
            bars.set("a", done, 3030)
            clock.now += 1
        bars.set("b", 5, 9), bars.set("b", 2, 9), bars.set("c", 7, None)
    assert capsys.readouterr().err == "a: 3,000 of 3,030, 30 s left\nb: 2 of 9\nc: 7\n"


def test_two_slow_drawings_are_followed_by_a_long_pause(clock):
    bars = Bars()
    for cost, pause in ((1, 0.5), (0, 0.5), (9, 0.5), (0.01, 2)):
        bars.draw(clock.now - cost)
        assert bars.due - clock.now == pytest.approx(pause)


def test_an_error_leaves_no_last_line(capsys):
    with pytest.raises(KeyError), Bars() as bars:
        bars("runs", 1, 2)
        raise KeyError
    assert not capsys.readouterr().err


def test_a_terminal_gets_a_bar_and_its_cursor_back(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with pytest.raises(KeyError), Bars() as bars:
        bars("[bold]runs", 1, 2)
        raise KeyError
    shown = screen.getvalue()
    assert "[bold]runs: 1 of 2" in shown and "\x1b[?25h" in shown and sys.stderr is screen


class Full(io.StringIO):
    def write(self, text):
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("fault", ["full", "closed", "absent", "lost terminal"])
def test_the_work_goes_on_if_standard_error_cannot_be_written(fault, clock, capsys, monkeypatch):
    stream = io.StringIO() if fault == "closed" else Full()
    if fault == "closed":
        stream.close()
    if fault == "lost terminal":
        stream.isatty = lambda: True
    with monkeypatch.context() as patch:
        patch.setenv("TERM", "xterm")
        patch.setattr(sys, "stderr", None if fault == "absent" else stream)
        with Bars() as bars:
            for done in range(3):
                bars("runs", done, 2)
                clock.now += 60
        assert sys.stderr in (None, stream)
    assert not capsys.readouterr().out


def test_a_notebook_gets_one_output_that_is_updated(monkeypatch):
    outputs = []

    def display(forms, raw, display_id):
        outputs.append([forms])
        return SimpleNamespace(update=lambda forms, raw: outputs[-1].append(forms))

    shell = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None), display=display)
    for name in ("IPython", "IPython.display"):
        monkeypatch.setitem(sys.modules, name, shell)
    with Bars() as bars:
        bars("<runs>", 0, 2), bars("<runs>", 2, 2), bars.set("scores", 1, None)
    ((*_, last),) = outputs
    assert last["text/plain"] == "<runs>: 2 of 2\nscores: 1"
    assert (
        '<progress value="2" max="2"></progress> &lt;runs&gt;: 2 of 2<br><progress>'
        in last["text/html"]
    )


def test_a_studys_argument_is_a_flag_or_a_function(capsys):
    calls = []
    for given in (None, False, lambda *call: calls.append(call), True):
        with reporter(given) as update:
            update("runs", 1, 1)
    assert calls == [("runs", 1, 1)] and capsys.readouterr().err == "runs: 1 of 1\n"
    with pytest.raises(mk.InputError, match="progress must be"), reporter("yes"):
        pass
