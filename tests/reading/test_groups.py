import numpy as np
import pandas as pd
import pytest

from tests.reading.reader import read, stream, with_warnings
from wcrte import InputError, Sample, read_groups

TABLE = "volts,lot,hours,status,count / 200,B,9,1,2 / 50,A,20,0,1 / 200,A,4,1,1 / 200,B,20,0,5"


def groups(text, group, **options):
    return read_groups(stream(text), group, **options)


def sizes(samples):
    return [(label, sample.n, sample.r) for label, sample in samples.items()]


@pytest.mark.parametrize("group", [["volts", "lot"], (1, 2), "volts, lot"])
def test_several_columns(group):
    found = groups(TABLE, group)
    assert sizes(found) == [
        ("volts=50, lot=A", 1, 0),
        ("volts=200, lot=A", 1, 1),
        ("volts=200, lot=B", 7, 2),
    ]
    assert found["volts=200, lot=B"] == Sample.from_status([9, 20], [1, 0], counts=[2, 5])
    assert read_groups(pd.read_csv(stream(TABLE)), group) == found


def test_another_column_is_still_named_once_and_noted_in_each_group():
    found, said = with_warnings(groups, TABLE, "volts")
    assert sizes(found) == [("50", 1, 0), ("200", 8, 3)]
    assert len(said) == 1
    assert "'lot'" in said[0]
    assert all(said[0] in sample.notes for sample in found.values())


def test_labels_are_kept_as_written_in_natural_order():
    labels = ["-5", "1.1", "1.10", "9", "10", "lot 9", "Lot 10", "NA", "None"]
    text = "g,time / " + " / ".join(f"{label},1" for label in reversed(labels))
    assert list(groups(text.replace("NA", ""), "g")) == labels
    assert list(groups("g,time / 1.10,1 / 1.1,2", "g")) == ["1.1", "1.10"]


def test_each_group_has_its_own_scheme_and_unit_numbers():
    text = "lot,id,time,removals / a,1,5,2 / a,2,7,0 / b,1,1,0 / b,2,3,4"
    assert groups(text, "lot") == {"a": Sample([5, 7], [2, 0]), "b": Sample([1, 3], [0, 4])}


def test_a_group_column_of_0_and_1_is_no_status():
    assert sizes(groups("time,d / 1,0 / 2,1 / 3,0", "d")) == [("0", 2, 2), ("1", 1, 1)]


def test_survivors_stay_survivors_in_groups_by_mode():
    found, _ = with_warnings(groups, "time,mode / 1,Wear / 2,Crack / 3,Suspended", "mode")
    assert sizes(found) == [("Crack", 1, 1), ("Suspended", 1, 0), ("Wear", 1, 1)]


def test_a_group_without_units_is_named():
    found, said = with_warnings(groups, "g,time,count / a,1,2 / b,2,0", "g")
    assert list(found) == ["a"]
    assert "'b' has no units" in said[0]


def test_options_hold_for_every_group():
    text = "g,time / a,1 / a,2 / b,3 / b,NA / b,4.5"
    with pytest.raises(InputError, match="line 6: `resolution`"):
        groups(text, "g", resolution=1, nan_policy="omit")
    found = groups(text, "g", resolution=0.5, nan_policy="omit")
    assert found["b"] == read("time / 3 / 4.5", resolution=0.5)


def test_each_group_has_its_own_settings():
    text = (
        "g,time,status,censoring,resolution,rounding / a,2,1,random,2,up / b,1,1,,0.5,down / "
        "c,1.3,1,type_i,NA, / a,NA,,,, / a,4,0,random,2,up / b,3,0,,0.5,down / c,2,0,type_i,NA,"
    )
    expected = {
        "a": Sample.from_status([2, 4], [1, 0], censoring="random", resolution=2, rounding="up"),
        "b": Sample.from_status([1, 3], [1, 0], resolution=0.5, rounding="down"),
        "c": Sample.from_status([1.3, 2], [1, 0]),
    }
    assert groups(text, "g", nan_policy="omit") == expected
    assert read_groups(pd.read_csv(stream(text)), "g", nan_policy="omit") == expected
    by_step = groups(text, "resolution", nan_policy="omit", ignore_columns="g")
    assert list(by_step.values()) == [expected[label] for label in "bac"]
    finer = groups(text, "g", nan_policy="omit", resolution=0.1)
    assert finer["a"] == Sample(expected["a"], resolution=0.1, rounding="up")


@pytest.mark.parametrize(("cell", "rows"), [("None", 2), (np.nan, 100_000)])
def test_a_group_that_states_nothing_leaves_the_others_their_settings(cell, rows):
    exact = pd.DataFrame({"g": "a", "time": np.arange(rows) + 0.5})
    rounded = pd.DataFrame({"g": "b", "time": [2, 4], "resolution": 2, "rounding": "up"})
    table = pd.concat([exact.assign(resolution=cell, rounding=cell), rounded])
    expected = {"a": Sample(exact["time"]), "b": Sample([2, 4], resolution=2, rounding="up")}
    assert read_groups(table, "g") == expected


@pytest.mark.parametrize("last", ["2,up", "NA,NA"])
def test_a_setting_that_varies_within_a_group_is_named(last):
    text = f"g,time,resolution,rounding / a,1,1,up / a,2,1,up / b,2,1,up / b,4,{last}"
    found, said = with_warnings(groups, text, "g")
    assert found == {"a": Sample([1, 2]), "b": Sample([2, 4])}
    assert "'resolution' and 'rounding' are not used" in said[0]


def test_bad_arguments():
    with pytest.raises(InputError, match="`group` is 'batch', but the columns are 'volts'"):
        groups(TABLE, "batch")
    with pytest.raises(InputError, match="at least one column"):
        groups(TABLE, [])
    with pytest.raises(TypeError, match=r"read_groups.*'cuont'"):
        groups(TABLE, "lot", cuont=5)
