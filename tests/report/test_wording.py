import pytest

from moea_kit._report.wording import counted, listed, number, p_value, percent, where


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ("a", "a"),
        ("ab", "a and b"),
        ("abc", "a, b and c"),
        ("abcdefg", "a, b, c, d, e, f and g"),
        ("abcdefgh", "a, b, c, d, e, f and 2 more"),
        (["a, f=1", "b", "c"], "a, f=1; b; and c"),
        (["a, f=1"], "a, f=1"),
    ],
)
def test_lists_read_as_english(names, text):
    assert listed(list(names)) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1, "1.0"),
        (1.234, "1.23"),
        (1.01234, "1.012"),
        (0.99877, "0.9988"),
        (1 + 1e-7, "1.00000010"),
        (0.00123, "0.0012"),
        (3e-9, "3.0e-09"),
        (2.345, "2.3"),
        (99.94, "99.9"),
        (1234.4, "1234"),
        (2.5e7, "2.5e+07"),
    ],
)
def test_a_factor_near_1_keeps_two_digits_of_its_distance_from_1(value, text):
    assert number(value) == text


def test_a_share_never_rounds_to_0_or_1():
    shares = [0, 0.004, 0.006, -0.25, 0.996, 1]
    assert [percent(share) for share in shares] == [
        "0%",
        "under 1%",
        "1%",
        "-25%",
        "over 99%",
        "100%",
    ]


def test_one_is_singular_and_is_named():
    assert (counted(1, "run"), counted(2, "run")) == ("1 run", "2 runs")
    assert (where(["glt1"]), where(["glt1", "glt2"])) == ("on glt1", "over 2 problems")


def test_a_p_stays_on_its_side_of_the_threshold():
    shown = [p_value(p) for p in (0.0009, 0.001, 0.04999, 0.05, 1)]
    assert shown == ["p < 0.001", "p = 0.001", "p = 0.049", "p = 0.05", "p = 1"]
