"""Columns of angles, in which 359 lies beside 0: places on the globe, and directions."""

from collections.abc import Collection, Sequence

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.tables.column import Column
from harmonic_toolkit.tables.roles import words_of

LONGITUDE = {"lon", "long", "lng", "longitude"}
LATITUDE = {"lat", "latitude"}
_DIRECTION = {"direction", "dir", "wdir", "bearing", "heading", "azimuth", "aspect", "angle"}
_NEARLY_A_TURN = 0.9  # the share of the circle that values span if they pass through its cut
_FEWEST_ON_A_SIDE = 3  # of the cut, so that a spike or two are not taken for a turn
# Measured round the circle, the steps of an angle shrink below this share of their size. Those of
# random numbers shrink to 0.7.
_SHORTER = 0.5


def globe_columns(columns: Sequence[Column], notes: list[str]) -> tuple[Column, Column] | None:
    """The longitude and the latitude, if names and values show one of each, in degrees."""
    numeric = [column for column in columns if column.is_numeric]
    longitudes = [column for column in numeric if _is_named(column, LONGITUDE)]
    latitudes = [column for column in numeric if _is_named(column, LATITUDE)]
    if not longitudes or not latitudes:
        return None
    if len(longitudes) > 1 or len(latitudes) > 1 or longitudes == latitudes:
        notes.append("Several columns are named as longitude or latitude, so all count as flat.")
        return None
    (longitude,), (latitude,) = longitudes, latitudes
    for column, limit in (longitude, 360), (latitude, 90):
        if np.nanmax(np.abs(column.likeliest)) > limit:
            notes.append(f"{column.name!r} goes beyond {limit} degrees, so the map counts as flat.")
            return None
    if np.nanmin(longitude.likeliest) == np.nanmax(longitude.likeliest):
        return None  # along one meridian, the latitude alone gives the true distances
    return longitude, latitude


def on_sphere(longitude: Array, latitude: Array) -> Array:
    """Places as points of shape (n, 3), on a sphere on which a degree of arc has length 1.

    A missing latitude takes the median. A missing longitude takes the mean direction, since a
    median would depend on where the map is cut.
    """
    east = np.exp(1j * np.radians(longitude % 360))
    east[np.isnan(longitude)] = np.exp(1j * np.angle(np.nanmean(east)))
    north = np.radians(np.nan_to_num(latitude, nan=np.nanmedian(latitude)))
    points = np.column_stack([np.cos(north) * east.real, np.cos(north) * east.imag, np.sin(north)])
    return points * 180 / np.pi


def looks_like_angles(column: Column, values: Array) -> bool:
    """Whether the column's known `values`, in the order of its rows, seem to go round a circle."""
    for turn in 360, 2 * np.pi:
        lowest, highest = values.min() / turn, values.max() / turn
        start = 0 if lowest >= 0 else -0.5
        if lowest < start or highest > start + 1 or highest - lowest <= 0.5:
            continue
        if turn == 360 and _is_named(column, _DIRECTION | LONGITUDE):
            return True
        sides = np.bincount(values / turn > start + 0.5, minlength=2)
        steps = np.diff(values / turn)
        shrink = np.linalg.norm(steps - steps.round()) < _SHORTER * np.linalg.norm(steps)
        if shrink and highest - lowest > _NEARLY_A_TURN and sides.min() >= _FEWEST_ON_A_SIDE:
            return True
    return False


def _is_named(column: Column, words: Collection[str]) -> bool:
    return any(word in words for word in words_of(column.name).split())
