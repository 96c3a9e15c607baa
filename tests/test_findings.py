"""Each model does what its paper reports. The manual's table has the same findings."""

import pytest

from tools.findings import FINDINGS
from tools.pages import DOCS


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda each: f"{each.scene}: {each.claim}")
@pytest.mark.slow
def test_a_finding_holds_on_seeds_that_the_manual_did_not_use(finding):
    for seed in (101, 102) if finding.scene in ("duem", "cities") else (101, 102, 103):
        assert finding.expected_range[0] <= finding.measure(seed) <= finding.expected_range[1]
    assert f"| {finding.claim} |" in (DOCS / "agents.md").read_text("utf-8")
