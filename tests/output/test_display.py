import matplotlib
import numpy as np
import pytest

import sawnet
from sawnet._output.text import Report, column_with_errors

matplotlib.use("agg")


@pytest.fixture(scope="module")
def result():
    return sawnet.simulate(
        "square", 0.05, size=100, steps=21, networks=4, bonds=2, walks=999, seed=1
    )


def test_the_main_table_fits_and_leads_to_one_answer(result):
    lines = str(result).splitlines()
    assert max(map(len, lines)) <= 80 and sum("μ = " in line for line in lines) == 1
    assert lines[-1].endswith("sawnet limit --lattice square --p 0.05")
    assert "itself rough" in lines[-2]


def test_digits_line_up_and_wide_tables_are_cut():
    table = {"n": ["1", "10"], "u\nmean": ["4", "12.25(3)"], "wide": ["9" * 75, "1"]}
    first, second = Report([table]).text().split("\n\n")
    assert first.splitlines()[2:] == [" 1   4", "10  12.25(3)"]
    assert [line[:2] for line in second.splitlines()[1:]] == [" n", " 1", "10"]


def test_users_text_stays_text_in_html_and_figures(tmp_path):
    name = "<script>$x^$&"
    assert "<script>" not in (html := sawnet.measure_sites([(name, "b")], 1)._repr_html_())
    assert "&lt;script&gt;$x^$&amp;" in html
    result = sawnet.measure([(0, 1), (1, 2)], 2)
    result.parameters["graph"] = name
    result.plot(tmp_path / "figure.png")  # As mathematics, this name would not parse.
    assert "<script>" not in result._repr_html_()


def test_figures_hold_the_results_numbers(result):
    panels = result.plot().axes
    for axes, name, first in zip(
        panels, ("log10_u", "ratio", "r2", "f"), (0, 2, 0, 0), strict=True
    ):
        points, _, (bars,) = axes.containers[0]
        assert np.array_equal(points.get_ydata(), getattr(result, name)[first:])
        heights = [top - bottom for (_, bottom), (_, top) in bars.get_segments()]
        assert heights == pytest.approx(2 * getattr(result, f"{name}_err")[first:])
    lines = {line.get_label(): line.get_ydata() for line in panels[1].lines}
    assert np.array_equal(lines["exact mean"], result.exact.ratio[2:])


def test_counts_of_any_size_are_written_whole(tmp_path):
    result = sawnet.measure([(0, 1)], 1)
    result.totals[0][1] = 10**5000 + 1
    result.save(tmp_path / "big.json")
    assert sawnet.load(tmp_path / "big.json").totals == result.totals
    assert all("0" * 4999 + "1" in text for text in (str(result), result.to_csv()))


def test_a_column_keeps_to_one_notation():
    values, errors = [4, 95.3, 890_000, 2.543e6, 7.25], [0, 0.4, 4000, 17_000, 0]
    assert column_with_errors(values[:3], errors[:3]) == ["4", "95.3(4)", "890000(4000)"]
    cells = column_with_errors(values, errors)
    assert cells == ["4", "9.53(4)e1", "8.90(4)e5", "2.543(17)e6", "7.250000e0"]


def test_counts_from_many_sites_are_drawn_by_their_extremes():
    star = [(0, leaf) for leaf in range(1, 10)]
    most, median, fewest = sawnet.measure_sites(star, 1).plot().axes[0].lines
    assert [line.get_ydata()[1] for line in (most, median, fewest)] == [9, 1, 1]
    legend = sawnet.measure_sites([("_a", "$b$")], 1).plot().axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["_a", r"\$b\$"]
