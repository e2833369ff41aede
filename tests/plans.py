"""The plan of the default config with some changes."""

from pathlib import Path

from harmonic_study.pipeline.config import checked, defaults, merged, read_yaml
from harmonic_study.pipeline.plan import Plan

ROOT = Path(__file__).parents[1]
DEFAULTS = defaults()
SCHEMA = read_yaml(ROOT / "workflow/schemas/config.schema.yaml")


def plan(**changes):
    return Plan(checked(merged(DEFAULTS, changes), SCHEMA))
