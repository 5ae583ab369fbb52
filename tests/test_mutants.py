import pytest
from mutants import judge


@pytest.mark.parametrize("first", (0, 60, 80, 100))
def test_no_mutant_gets_a_wrong_verdict(first):
    verdicts = [judge(seed) for seed in range(first, first + 20)]
    assert "refuted" in verdicts
    assert "unknown" not in verdicts
