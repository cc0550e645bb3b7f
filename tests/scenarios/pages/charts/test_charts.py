import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.pages.charts.bands import Band, band_chart
from scenarios.pages.charts.flows import Shade, heat_map
from scenarios.pages.charts.rows import gauge
from scenarios.pages.charts.stacks import stack_chart
from scenarios.pages.charts.svg import AxisScale, element
from solver.evaluator.metrics import Metric, Series
from tests.screens import parse


def sizes(elements, name):
    return [float(each.attributes[name]) for each in elements]


def test_text_and_attributes_stay_text():
    (drawn,) = parse(element("text", "<b>&", aria_label='" onload="x')).children
    assert (drawn.text, drawn.attributes) == ("<b>&", {"aria-label": '" onload="x'})


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e12, 1e12) | st.integers(-9, 9), min_size=1))
def test_a_scale_holds_every_value_and_has_a_few_distinct_ticks(values):
    scale = AxisScale.around(values, 0, 100)
    assert all(0 < scale(value) < 100 for value in values)
    assert 2 <= len({text for _, text in scale.ticks}) == len(scale.ticks) <= 7


def test_tiny_differences_are_not_magnified():
    scale = AxisScale.around([548.99, 549.01], 0, 100)
    assert scale(549.01) - scale(548.99) < 1


def test_a_company_outside_its_band_gets_a_cross_and_is_named():
    metric = Metric("count:x", "Guides", Series({1: 0, 2: 6}), Series({1: 3, 2: 5}))
    chart = parse(band_chart(metric, [1, 2], {1: Band(2, 4), 2: Band(2, 4, kept=False)}))
    band = chart.one(css="band").attributes
    top, bottom = float(band["y"]), float(band["y"]) + float(band["height"])
    assert sizes(chart.all(css="after"), "cy") == [pytest.approx((top + bottom) / 2, abs=0.2)]
    assert len(chart.all(css="broken")) == 1
    assert [title.text for title in chart.all("title")] == [
        "Guides, by company. Before: 0 to 6. After: 3 to 5. Outside the limits: company 2.",
        "Company 1: 0 before, 3 after",
        "Company 2: 6 before, 5 after",
    ]


def test_a_band_covers_only_the_companies_that_its_rule_names():
    metric = Metric("count:x", "Guides", Series({}), Series({1: 1, 2: 0, 3: 1}))
    chart = parse(band_chart(metric, [1, 2, 3], {1: Band(1), 3: Band(1)}))
    assert len(chart.all(css="band")) == 2


def test_the_heat_map_numbers_its_cells_and_counts_the_groups():
    drawn = heat_map({(1, 2): 1, (1, 3): 2, (2, 1): 2, (3, 3): 4}, [1, 2, 3])
    assert drawn.legend == [Shade(1, "1", 1), Shade(2, "2", 2), Shade(4, "4", 1)]
    chart = parse(drawn.svg)
    assert "2 from company 1 to company 3 2" in chart.text
    assert len(chart.all(css="stay")) == 3


def test_the_heat_map_of_many_companies_grows_only_with_the_students():
    def size(companies):
        flows = {(n, (n + step) % companies): 1 for n in range(companies) for step in range(1, 9)}
        return len(heat_map(flows, range(companies)).svg)

    assert size(600) < 11 * size(60)


def test_stacks_are_in_proportion():
    low, high = sizes(parse(stack_chart(["a", "b"], {7: [10, 40]})).all("rect"), "height")
    assert high / low == pytest.approx(4, abs=0.02)


def test_a_gauge_says_in_words_whether_the_figure_is_within_its_limits():
    assert parse(gauge(None, 5, Band(high=4, kept=False))).text == "5, outside the limits"
