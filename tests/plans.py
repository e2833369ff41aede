"""The plan of the default config with some changes."""

from pathlib import Path

from harmonic_study.pipeline.config import checked, merged, read_yaml
from harmonic_study.pipeline.plan import Plan

ROOT = Path(__file__).parents[1]
DEFAULTS = read_yaml(ROOT / "config.yaml")
SCHEMA = read_yaml(ROOT / "workflow/schemas/config.schema.yaml")


def plan(**changes):
    return Plan(checked(merged(DEFAULTS, changes), SCHEMA))
