"""Maps that are Python functions."""

import pytest

import solver

DYCK = {"family": "classic-dyck", "length": "2n", "end": 0}
QUICK = {"n": 5, "samples": 10, "sample_n": 20}


def mirror(path):
    return [{"U": "D", "D": "U"}[step] for step in reversed(path.steps)]


def height(path):
    return max(y for _, y in path.points)


def only(function, *sides, **options):
    (result,) = solver.check_map(function, *(sides or [DYCK]), **QUICK | options).results
    return result


def test_a_function_is_checked_and_never_proved():
    result = only(
        mirror, inverse=mirror, carries={"first-ascent": "last-descent", height: "height"}
    )
    assert (result.verdict, result.bound, result.certificate) == ("checked", 5, None)
    assert "20 random paths up to n = 20" in result.reason


@pytest.mark.parametrize(
    ("function", "options", "n", "reason"),
    [
        (lambda path: path.steps[::-1], {}, 1, "below height 0"),
        (lambda path: "UD" * (len(path.steps) // 2), {}, 2, "same image"),
        (
            lambda path: path.steps + path.steps[:0] * (1 // (len(path.steps) - 4)),
            {},
            2,
            "ZeroDivisionError",
        ),
        (mirror, {"inverse": lambda path: path}, 3, "does not undo"),
        (mirror, {"carries": {"first-ascent": "first-ascent"}}, 3, "first-ascent is"),
        (mirror, {"carries": {height: "peaks"}}, 2, "height is"),
        (mirror, {"in_source": lambda path: height(path) < 3}, 3, "no preimage"),
        (mirror, {"in_target": lambda path: height(path) < 3}, 3, "target's test"),
    ],
)
def test_each_way_of_failing_has_its_smallest_witness(function, options, n, reason):
    audit = solver.check_map(function, DYCK, **QUICK | options)
    found = audit.results[0].counterexample
    assert (audit.exit_status, found.n, reason in found.reason) == (1, n, True)
    assert "<svg" in audit._repr_html_()


def test_random_paths_reach_past_the_bound():
    result = only(lambda path: mirror(path) if len(path.steps) < 30 else "U D")
    assert (result.verdict, result.counterexample.n) == ("refuted", 17)
    assert "drawn at random" in result.hints[0]


def test_the_time_limit_is_no_pass():
    assert only(mirror, n=30, timeout=0.05).verdict == "unknown"


@pytest.mark.parametrize(
    ("function", "side", "message"),
    [
        (lambda _: None, DYCK, "must return a path"),
        ("mirror", DYCK, "must be a function"),
        (mirror, "classic-dick", "unknown family"),
    ],
)
def test_bad_arguments_are_named(function, side, message):
    with pytest.raises(solver.InputError, match=message):
        only(function, side)
