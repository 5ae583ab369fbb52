import entry_mutants
import pytest
import statistic_mutants
from mutants import judge
from support import checked


@pytest.mark.parametrize("first", (0, 60, 80, pytest.param(100, marks=pytest.mark.slow)))
def test_no_mutant_gets_a_wrong_verdict(first):
    verdicts = [judge(seed) for seed in range(first, first + 20)]
    assert "refuted" in verdicts
    assert "unknown" not in verdicts


@pytest.mark.parametrize("original", statistic_mutants.ORIGINALS)
def test_the_claims_behind_the_mutants_of_statistics_hold(original):
    claim = statistic_mutants.claim_of(statistic_mutants.tables_of(*original))
    assert checked(claim).verdict == "checked"


@pytest.mark.parametrize("first", (5, pytest.param(20, marks=pytest.mark.slow)))
def test_no_mutant_of_a_statistic_gets_a_wrong_verdict(first):
    verdicts = [statistic_mutants.judge(seed) for seed in range(first, 3 * first)]
    assert {"refuted", "proved"} <= set(verdicts) <= {"refuted", "proved", "checked"}


def test_no_mutant_of_an_entry_gets_a_wrong_verdict():
    verdicts = [entry_mutants.judge(seed) for seed in range(25)]
    assert verdicts.count("refuted") > 15
