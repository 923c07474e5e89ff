"""nbval's kernels inherit this, so that no chapter passes on a picture of an earlier release."""

import os

from dustline.course.figures.check import TODAY_ONLY_VARIABLE

os.environ[TODAY_ONLY_VARIABLE] = "1"
