from importlib.util import find_spec

import matplotlib as mpl
from hypothesis import HealthCheck, settings

mpl.use("Agg")

# The conda environment has no book extra.
NEED_THE_BOOK = ["book", "homework/test_class_lists.py", "homework/test_setting.py"]
collect_ignore = [] if find_spec("py_mini_racer") else NEED_THE_BOOK

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=120,
    suppress_health_check=[HealthCheck.too_slow],
)
# For a longer hunt: pytest tests/physics/test_properties.py --hypothesis-profile=hunt
settings.register_profile(
    "hunt", settings.get_profile("seeded"), derandomize=False, max_examples=3000
)
settings.load_profile("seeded")


def pytest_report_header():
    return [f"left out, for want of the book extra: {name}" for name in collect_ignore]
