"""Comparing a picture with the committed one."""

import io

import numpy as np
from PIL import Image

# Between processors and systems, at most 16 pixels were seen to differ by more than 32 levels.
LEVELS, MOST_PIXELS = 32, 24


def assert_same_picture(new_png, old_png, report):
    """On failure, save the old picture, the new one and their difference side by side."""
    if new_png == old_png:
        return
    pictures = [Image.open(io.BytesIO(png)).convert("RGB") for png in (old_png, new_png)]
    width, height = np.max([picture.size for picture in pictures], axis=0).tolist()
    old, new = (np.asarray(picture.crop((0, 0, width, height)), int) for picture in pictures)
    differs = np.abs(new - old).max(axis=2) > LEVELS
    if pictures[0].size != pictures[1].size or differs.sum() > MOST_PIXELS:
        marked = np.where(differs[..., None], [220, 0, 0], 200 + new // 5)
        report.parent.mkdir(exist_ok=True)
        Image.fromarray(np.hstack([old, new, marked]).astype(np.uint8)).save(report)
        raise AssertionError(
            f"{differs.sum()} pixels differ from the committed picture: see {report}. "
            "If the change is meant, run `make figures`"
        )
