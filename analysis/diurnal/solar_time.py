"""Apparent local time and the sun's altitude. `utc` is in hours since 1970 throughout."""

import numpy as np

from analysis.arrays import Floats, Mask

TWILIGHT_ALTITUDE = -5.0
_HOURS_AT_J2000 = 262_980.0


def wrapped(longitude: Floats, centre: float = 0.0) -> Floats:
    """Longitudes within 180° of `centre`."""
    offset = longitude - centre
    return centre + np.where(np.abs(offset) > 180, (offset + 180) % 360 - 180, offset)


def central_longitude(longitude: Floats) -> float:
    """The meridian to wrap longitudes round: 0, or 180 for a survey that straddles the date line."""
    known = longitude[np.isfinite(longitude)]
    return 180.0 if len(known) and np.ptp(wrapped(known, 180.0)) < np.ptp(known) - 1 else 0.0


def equation_of_time(utc: Floats) -> Floats:
    """How many hours a sundial runs ahead of mean time, by the paper's approximation."""
    date = (utc // 24).astype("int64").astype("datetime64[D]")
    since_equinox = (date - date.astype("datetime64[Y]")).astype(float) + 1 - 80
    yearly, half_yearly = 0.0172 * since_equinox, 0.0344 * since_equinox
    return (-0.4083 * np.sin(yearly) - 1.7958 * np.cos(yearly) + 2.4875 * np.sin(half_yearly)) / 15


def apparent_hours(utc: Floats, longitude: Floats) -> Floats:
    """Apparent local time in hours since 1970: modulo 24 it is `t`, and the quotient is the day."""
    return utc + longitude / 15 + equation_of_time(utc)


def sun_altitude(apparent: Floats, longitude: Floats, latitude: Floats) -> Floats:
    """Degrees above the horizon, without refraction, at an apparent local time."""
    days = (apparent - longitude / 15 - _HOURS_AT_J2000) / 24
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.02 * np.sin(2 * anomaly))
    declination = np.arcsin(np.sin(np.radians(23.439)) * np.sin(ecliptic))
    north, hour_angle = np.radians(latitude), np.radians(15 * (apparent % 24 - 12))
    sine = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


def from_midnight(t: Floats) -> Floats:
    """The hours between solar time `t` and the nearer midnight, from 0 to 12."""
    return np.minimum(t, 24 - t)


def is_night(t: Floats, altitude: Floats) -> Mask:
    """Tell night hauls by the sun's altitude, or as 18 to 6 h where that is unknown.

    21 to 3 h is always night and 9 to 15 h always day, so that polar night and midnight sun have both.
    """
    hours = from_midnight(t)
    dark = np.where(np.isnan(altitude), hours < 6, altitude < TWILIGHT_ALTITUDE)
    return (hours < 3) | (dark & (hours < 9))


def clock_face(hours: float) -> str:
    """Write decimal hours as `HH:MM`."""
    minutes = round(hours * 60) % 1440
    return f"{minutes // 60:02d}:{minutes % 60:02d}"
