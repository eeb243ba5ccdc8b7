"""What was drawn on a pair of axes."""

import numpy as np


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def boxes(collection):
    """Left, right, bottom and top of each."""
    return np.array([path.get_extents().get_points().T.ravel() for path in collection.get_paths()])
