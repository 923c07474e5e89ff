import matplotlib as mpl
from hypothesis import HealthCheck, settings

mpl.use("Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=120,
    suppress_health_check=[HealthCheck.too_slow],
)
# For a longer hunt: pytest tests/test_properties.py --hypothesis-profile=hunt
settings.register_profile(
    "hunt", settings.get_profile("seeded"), derandomize=False, max_examples=3000
)
settings.load_profile("seeded")
