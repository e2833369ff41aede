"""The `extend` command on places, on several series, and on codes and angles."""

import numpy as np
import pandas as pd
import pytest

from harmonic_toolkit.commands import main

DAYS = pd.date_range("2024-01-01", periods=30).strftime("%Y-%m-%d")


@pytest.fixture
def fill(tmp_path, capsys):
    """Return the table with its column `v` filled, and all that the command said."""

    def run(table, *options):
        source, output = tmp_path / "in.csv", tmp_path / "out.csv"
        pd.DataFrame(table).to_csv(source, index=False)
        status = main(["extend", str(source), "--value-column=v", f"-o{output}", *options])
        return (None if status else pd.read_csv(output)), "".join(capsys.readouterr())

    return run


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def test_the_answer_does_not_depend_on_where_the_map_is_cut(fill, rng):
    east, lat = rng.uniform(-10, 10, (2, 200))
    v = np.where((np.abs(east) < 6) & (np.abs(lat) < 6), np.nan, east)
    cut = {"Longitude (deg)": (east + 360) % 360 - 180, "Latitude": lat, "v": v}
    filled, said = fill(cut)
    assert rms(filled.v - east) < 0.02 and "sphere" in said and "--flat" in said
    for lon in east + 180, east:
        np.testing.assert_allclose(fill({"lon": lon, "lat": lat, "v": v})[0].v, filled.v, atol=1e-6)

    flat, said = fill(cut, "--flat")
    plain, _ = fill({"x": cut["Longitude (deg)"], "y": lat, "v": v})
    assert flat.v.equals(plain.v) and "sphere" not in said


@pytest.mark.parametrize("layout", ["scattered", "grid"])
def test_a_gap_over_the_pole_is_filled_like_any_other(fill, rng, layout):
    lon, lat = rng.uniform(-180, 180, 600), 90 - 20 * np.sqrt(rng.random(600))
    if layout == "grid":
        lon, lat = np.reshape(np.meshgrid(np.arange(0, 361, 10), np.arange(70, 91, 2)), (2, -1))
    # Stereographic coordinates are harmonic on a sphere.
    exact = 100 * np.tan(np.radians(90 - lat) / 2) * np.cos(np.radians(lon))
    filled, said = fill({"lon": lon, "lat": lat, "v": np.where(lat > 81, np.nan, exact)})
    assert rms(filled.v - exact) < 0.02 and "warning:" not in said


def test_numbers_that_cannot_be_degrees_stay_flat(fill, rng):
    lon, lat = rng.uniform(0, 5000, (2, 60))
    v = np.where(np.arange(60) % 5, lon, np.nan)
    filled, said = fill({"lon": lon, "lat": lat, "v": v})
    assert filled.v.equals(fill({"x": lon, "y": lat, "v": v})[0].v) and "beyond 360" in said


@pytest.fixture
def panel(rng):
    table = pd.DataFrame({"station_id": np.repeat([101, 102, 103], 30), "date": np.tile(DAYS, 3)})
    table["v"] = np.where(rng.random(90) < 0.3, np.nan, table.station_id * rng.random(90))
    return table.sample(frac=1, random_state=0, ignore_index=True)


@pytest.mark.parametrize("located", [False, True])
def test_each_group_is_interpolated_linearly_by_itself(fill, panel, located):
    if located:
        panel = panel.assign(lon=panel.station_id / 2, lat=panel.station_id / 4, height=7.5)
    filled, said = fill(panel, "--group", "station_id")
    for _, series in panel.groupby("station_id"):
        known = series.dropna().sort_values("date")
        expected = np.interp(DAYS.get_indexer(series.date), DAYS.get_indexer(known.date), known.v)
        np.testing.assert_allclose(filled.v[series.index], expected, atol=1e-6)
    assert f"RMS error on {panel.v.count()} known" in said and "warning:" not in said


def test_series_are_not_mixed_in_silence(fill, panel):
    filled, said = fill(panel)
    assert filled is None and "--group 'station_id'" in said
    assert fill(panel, "--ignore", "station_id")[0].v.notna().all()
    assert fill(panel.assign(station_id=np.arange(90)))[0].v.notna().all()  # it names the rows
    filled, said = fill(panel.assign(date=DAYS.get_indexer(panel.date) / 2))
    assert filled.v.notna().all() and "--group 'station_id'" in said


def test_groups_with_no_value_or_one_point(fill):
    site = ["a", "a", "a", "b", "b", "NA", "NA"]
    table = {"site": site, "t": [0, 0.5, 2, 0, 1, 3, 3], "v": [0, None, 4, None, None, 7, None]}
    filled, said = fill(table, "--group=site")
    np.testing.assert_allclose(filled.v, [0, 1, 4, np.nan, np.nan, 7, 7])
    assert filled.extended.tolist() == ["no", "yes", "no", "no", "no", "no", "yes"]
    assert "warning: 1 group(s) have no known value, and stay blank: 'b'" in said
    assert "Line 8, column 'site'" in fill(table | {"site": [*site[:-1], ""]}, "--group=site")[1]
    assert "cannot also name the groups" in fill(table, "--group=v")[1]


def test_a_group_of_repeated_measurements_takes_their_mean(fill):
    table = {"site": [*"aaaabbbb"], "batch_id": [1, 2] * 4, "t": [0.5] * 4 + [1.5] * 4}
    filled, _ = fill(table | {"v": [1, 2, 6, None, 8, 8, None, 8]}, "--group=site")
    assert filled.v.tolist() == [1, 2, 6, 3, 8, 8, 8, 8]


@pytest.mark.parametrize("code", [-9999, 999.9, -3.4028234663852886e38])
def test_a_code_is_suspected_and_can_be_declared(fill, tmp_path, code):
    exact = 10 + np.arange(30) / 7
    table = {"date": DAYS, "v": np.where(np.isin(np.arange(30), [4, 5, 20]), code, exact)}
    _, said = fill(table)
    assert "in 3 row(s), from line 6" in said and f"--missing={code}\n" in said
    filled, said = fill(table, f"--missing={code}")
    np.testing.assert_allclose(filled.v, exact)
    assert (filled.extended == "yes").sum() == 3 and "warning:" not in said


def test_a_code_in_another_column_counts_only_if_it_stands_apart(fill):
    table = {"x": [0, 0.5, 2, 3, -9999, 4], "v": ["M", 1, 0, 6, 4, 8]}
    filled, said = fill(table, "--missing", "0", "-9999", "m")
    np.testing.assert_allclose(filled.v, [1, 1, 4, 6, 4, 8])
    assert filled.x.tolist() == table["x"] and "Took 1 cell(s) of 'x'" in said
    assert "'x' holds -9999" in fill(table, "--missing", "M")[1]


@pytest.mark.parametrize(
    ("values", "is_angle"),
    [
        (10 * np.sin(np.arange(30)) % 360, True),
        (np.angle(np.exp(0.5j * np.arange(30))), True),
        (np.linspace(0, 359, 30), False),
        (np.where(np.arange(30) == 9, 350, 1), False),
        (np.linspace(970, 999, 30), False),
    ],
)
def test_angles_get_a_warning_and_other_numbers_none(fill, values, is_angle):
    _, said = fill({"date": DAYS, "v": np.where(np.arange(30) == 3, np.nan, values)})
    assert ("looks like an angle" in said) == ("warning:" in said) == is_angle
