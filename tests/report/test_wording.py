import pytest

from moea_kit._report.wording import listed, number, percent, plural, where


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
        (1 + 1e-9, "1.000000"),
        (2.345, "2.3"),
        (-3.21, "-3.2"),
        (99.94, "99.9"),
        (1234.4, "1,234"),
        (2.5e7, "2.5e+07"),
    ],
)
def test_a_factor_near_1_keeps_two_digits_of_its_distance_from_1(value, text):
    assert number(value) == text


def test_a_share_never_rounds_to_0():
    shares = [0.004, 0.006, 0.5, -0.25]
    assert [percent(share) for share in shares] == ["under 1%", "1%", "50%", "-25%"]


def test_one_is_singular_and_is_named():
    assert (plural("run", 1), plural("run", 2)) == ("run", "runs")
    assert (where(["glt1"]), where(["glt1", "glt2"])) == ("on glt1", "over 2 problems")
