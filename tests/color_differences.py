"""How different the colours of neighbouring communities look. The benchmarks measure this too.

Nothing here is shared with the product, which samples edges and measures in Oklab. This counts every edge,
and uses CIEDE2000, in which 1 is barely visible and black is at 100 from white.
"""

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array

ALIKE = 15  # two colours that differ by less are easily mistaken for each other as small dots
_RGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def to_xyz(colors):
    rgb = to_rgba_array(list(colors))[:, :3]
    return np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92) @ _RGB_TO_XYZ.T


def to_lab(colors):
    shares = to_xyz(colors) / _RGB_TO_XYZ.sum(axis=1)
    x, y, z = np.where(shares > (6 / 29) ** 3, np.cbrt(shares), shares / (3 * (6 / 29) ** 2) + 4 / 29).T
    return np.column_stack((116 * y - 16, 500 * (x - y), 200 * (y - z)))


def ciede2000(first, second):
    """Return the difference between each row of two arrays of CIELAB colours."""

    def saturation(chroma):
        return np.sqrt(chroma**7 / (chroma**7 + 25.0**7))

    def cos(degrees):
        return np.cos(np.radians(degrees))

    lightness, a, b = np.array([first, second], float).transpose(2, 0, 1)
    a = a * (1.5 - saturation(np.hypot(a, b).mean(axis=0)) / 2)
    chroma, hue = np.hypot(a, b), np.degrees(np.arctan2(b, a))
    turn = (hue[1] - hue[0] + 180) % 360 - 180
    h, c, offset = (hue[0] + turn / 2) % 360, chroma.mean(axis=0), (lightness.mean(axis=0) - 50) ** 2
    t = 1 - 0.17 * cos(h - 30) + 0.24 * cos(2 * h) + 0.32 * cos(3 * h + 6) - 0.2 * cos(4 * h - 63)
    in_lightness = (lightness[1] - lightness[0]) / (1 + 0.015 * offset / np.sqrt(20 + offset))
    in_chroma = (chroma[1] - chroma[0]) / (1 + 0.045 * c)
    in_hue = 2 * np.sqrt(chroma.prod(axis=0)) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * c * t)
    rotation = -2 * saturation(c) * np.sin(np.radians(60 * np.exp(-(((h - 275) / 25) ** 2))))
    return np.sqrt(in_lightness**2 + in_chroma**2 + in_hue**2 + rotation * in_chroma * in_hue)


def closest_pairs(labels, ends, n_closest=3):
    """Pair each community with the few others to which most of these pairs of nodes lead."""
    pairs = labels[np.concatenate([ends, ends[:, ::-1]])]
    counts = pd.DataFrame(pairs[pairs[:, 0] != pairs[:, 1]]).value_counts()
    closest = counts.groupby(level=0).head(n_closest).index.to_frame().to_numpy()
    return np.unique(np.sort(closest, axis=1), axis=0)


def differences(colors, pairs):
    """Return the difference in colour within each pair of communities."""
    lab = to_lab(colors)
    return ciede2000(lab[pairs[:, 0]], lab[pairs[:, 1]])
