"""With late entry, data and models must be drawn for the same units."""

import numpy as np
import pytest
from scipy import stats

from wcrte import AccuracyWarning, DataWarning, InputError, Sample, plots
from wcrte._cli import main

SMALL = Sample.from_status([4, 5, 6, 7, 9], [1, 1, 0, 1, 1], entry=[2, 2, 2, 2, 4])
HEIGHTS = np.array([1, 3 / 4, 9 / 16, 9 / 32, 0])
MODEL = stats.weibull_min(2, scale=6)


def test_the_survival_curves_are_of_the_units_alive_at_the_first_entry():
    ax = plots.survival_plot(SMALL, MODEL)
    (times, observed), (x, fitted) = ax.lines[0].get_data(), ax.lines[-1].get_data()
    assert times[0] == x[0] == 2
    assert np.unique(observed)[::-1] == pytest.approx(HEIGHTS)
    assert fitted == pytest.approx(MODEL.sf(x) / MODEL.sf(2))
    assert "alive at 2" in ax.get_ylabel()


def test_groups_share_their_start():
    with pytest.warns(DataWarning, match=r"Group 'new'.*leaves out 1 earlier"):
        ax = plots.survival_plot({"new": [1, 3, 8], "used": SMALL})
    assert np.unique(ax.lines[0].get_ydata()) == pytest.approx([0, 0.5, 1])
    with pytest.raises(InputError, match="each group by itself"):
        plots.survival_plot({"new": [1, 1.5], "used": SMALL})


def test_probability_paper_takes_the_share_before_entry_from_the_model():
    ax = plots.probability_plot(SMALL, MODEL)
    middles = (HEIGHTS[1:] + HEIGHTS[:-1]) / 2
    assert ax.lines[0].get_ydata() == pytest.approx(np.log(MODEL.isf(MODEL.sf(2) * middles)))
    assert "model's share before 2" in ax.get_ylabel()


def test_the_measures_start_at_the_first_entry():
    ax = plots.measure_curve(SMALL, stats.uniform(0, 10), alpha=[2, 3], weight=0)
    assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx([1.083984375, 8 / 6])
    assert "at age 2" in ax.get_title("left")
    assert plots.age_curve(SMALL).lines[0].get_xdata()[0] == 2
    with pytest.raises(InputError, match="watched before 2"):
        plots.measure_curve({"new": [1, 3, 8], "used": SMALL}, age=1)


@pytest.mark.parametrize(
    "name", ["survival_plot", "probability_plot", "measure_curve", "age_curve"]
)
def test_intervals_with_late_entry_have_no_curve(name):
    inspected = Sample.from_intervals([2, 3, 5], [4, 6, None], entry=[1, 2, 2])
    with pytest.raises(InputError, match="Fit a family"):
        getattr(plots, name)({"A": inspected}, MODEL)


DIP = Sample.from_status(
    [2, 4, 5, 14, 12, 14], [1, 1, 0, 0, 1, 0], counts=[9, 9, 40, 1, 9, 40], entry=[1, 1, 1, 4, 9, 9]
)


def test_a_dip_is_drawn_with_one_warning():
    with pytest.warns(DataWarning, match="from 5 to 9"):
        assert plots.survival_plot(DIP).get_xlim()[0] == 1
    for draw in (plots.measure_curve, plots.age_curve):
        with pytest.warns(AccuracyWarning, match="Group 'A': Few units") as caught:
            draw({"A": DIP}, until=14)
        assert len(caught) == 1


def test_probability_paper_says_that_groups_have_their_own_starts():
    ax = plots.probability_plot({"new": [1, 3, 8], "used": SMALL}, MODEL)
    assert ax.get_ylabel().endswith("before each group's start")


def test_the_shell_draws_and_advises_the_age_that_it_prints(tmp_path, monkeypatch, capsys):
    rows = ["19,1,1,1", "45,1,1,1", "60,0,1,20", *(f"{t},1,1,20" for t in range(21, 51))]
    path, ages = tmp_path / "used.csv", []
    path.write_text("\n".join(["time,status,count,entry", *rows]))
    monkeypatch.setattr(plots, "measure_curve", lambda x, age, ax, **_: ages.append(age) or ax)
    main(["estimate", str(path), "--plot", str(tmp_path / "measure.png")])
    assert ages == [1]
    assert "wcrte fit and --age 1." in " ".join(capsys.readouterr().out.split())
