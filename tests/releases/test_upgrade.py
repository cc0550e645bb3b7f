"""What the migrations work out for data that release 1.0.0 stored."""

from pathlib import Path

import pytest

from tests.releases import record

RELEASE = Path(__file__).with_name("1.0.0")


@pytest.mark.django_db(transaction=True)
def test_plans_of_the_first_release_get_orders_and_amendments():
    record.command("restore", str(RELEASE / "backup.zip"), "--force")
    recorded = record.read(RELEASE)
    api = record.Rest(recorded["tokens"]["admin"])

    def rows(path):
        return api.get(path)["body"]["results"]

    numbers = [(row["class_year"], row["amendment"]) for row in rows("publications/")]
    assert numbers[::-1] == [(2026, 0), (2026, 1), (2027, 0), (2028, 0), (2028, 1), (2030, 0)]
    assert rows("classes/2026/orders/") == rows("classes/2027/orders/") == []

    # 300007 became 300070 after publishing, which that release took for a departure and an arrival.
    then = recorded["answers"]["admin classes/2030/assignments/"]["body"]["results"]
    expected = {row["alpha"].replace("300007", "300070"): row["new_company"] for row in then}
    assert {row["alpha"]: row["to"] for row in rows("classes/2030/orders/")} == expected

    assert len(rows("pairs/")) == 6
    assert api.send("imports/6/undo/")["left"] == []
    assert len(rows("pairs/")) == 5
