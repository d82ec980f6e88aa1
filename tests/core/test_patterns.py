import pytest

from mipsolve import InputError
from mipsolve.core.patterns import matches, matching

NAMES = ["work[ann,Mon]", "work[ann,Tue]", "work[bo,Tue]", "worka", "hours.1", "a" * 200]


@pytest.mark.parametrize(
    ("pattern", "places"),
    [
        ("work[ann,*", [0, 1]),
        ("*Tue]", [1, 2]),
        ("work[??,*]", [2]),
        ("work[a]", []),
        ("hours.?", [4]),
        ("w*n*n*e]", [1]),
        ("a*" * 40 + "b", []),
    ],
)
def test_only_stars_and_question_marks_are_special(pattern, places):
    assert matches(NAMES, pattern) == places


def test_no_match_offers_the_nearest_names():
    with pytest.raises(InputError, match=r"no row matches 'huors\*'; the nearest are hours.1"):
        matching(NAMES, "huors*", "row")
