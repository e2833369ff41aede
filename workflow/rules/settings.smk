# Where the code is, the plans made from the config, and the share of the machine that a run takes.
# All that the rules import needs only Snakemake's own packages. The jobs need the rest.

import os
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

PROJECT = Path(str(workflow.current_basedir)).parents[1]
PUBLISHED = PROJECT / "results/published"
IS_MODULE = not workflow.modifier.is_main_snakefile()  # of another workflow
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
IS_INSTALLED = find_spec("harmonic_study") is not None
if USES_CONDA or not IS_INSTALLED:
    sys.path[:0] = [str(PROJECT / folder) for folder in ("src", "toolkit", "workflow/lib")]

from harmonic_extension.core.memory import available_bytes
from harmonic_study.pipeline import machine, software
from harmonic_study.pipeline.config import (
    EXECUTION_KEYS,
    defaults,
    read_schema,
    read_yaml,
)
from harmonic_study.pipeline.contents import MEMORY
from harmonic_study.pipeline.layers import layered
from harmonic_study.pipeline.own_methods import check_code
from harmonic_study.pipeline.plan import Plan
from harmonic_study.pipeline.published import published_config

# The values of the wildcard `root`. Each is a folder with tables, figures and a report.
FULL, QUICK, REDRAWN = ROOTS = "results", "results/quick", "results/redrawn"
# Where a path of our rules really lies, since another workflow may give them all a prefix.
located = workflow.modifier.path_modifier.replace_prefix


def unprefixed(path):
    """A path that is not ours to move, in the form in which a rule can name it."""
    return str(path) if located(str(path)) == str(path) else os.path.abspath(path)


@cache
def plan_of(root):
    """The defaults, a config.yaml in the working folder, quick.yaml, then the command line."""
    if root == REDRAWN:  # the plan behind the published tables, whatever this run's config says
        return Plan(published_config())
    try:
        own = Path("config.yaml")  # beside another workflow, this is that one's
        layers = [defaults(), *([read_yaml(own)] if own.exists() and not IS_MODULE else [])]
        quick = read_yaml(PROJECT / "workflow/quick.yaml")
        layers += [quick, config] if root == QUICK else [config]
        plan = Plan(layered(layers, read_schema(), others=[quick, published_config()]))
        check_code(plan.own_methods)
        return plan
    except ValueError as error:
        sys.exit(str(error))


# Snakemake keeps in .snakemake what each result was made from. If that is lost, so is this file,
# and its new date reruns all that would otherwise pass for current.
STATE = Path(".snakemake/harmonic")
RECORDS_BEGAN = unprefixed(STATE / "records_began")
if not Path(RECORDS_BEGAN).exists():
    STATE.mkdir(parents=True, exist_ok=True)
    Path(RECORDS_BEGAN).touch()
MEMORY.keep_in(STATE / "files.json")

# Scripts read these from the config, not from params: they must not make results stale.
config.update({key: plan_of(FULL).config[key] for key in EXECUTION_KEYS})

LOCK = PROJECT / "envs/requirements.lock" if USES_CONDA else None
if USES_CONDA:
    ENVIRONMENT = str(software.conda_environment(PROJECT, STATE))
else:
    ENVIRONMENT = str(PROJECT / "envs/environment.yaml")
    machine.name_interpreter_without_spaces()

FACTORISE_THREADS = 8
MEMORY_SHARE = 0.6  # of what is free; the rest caches the inverses that the trials read
IS_LOCAL = workflow.is_main_process and workflow.resource_settings.cores and not workflow.nodes

# On one machine, ask no more of it than it has, whatever --cores says. Snakemake has no
# public way to say so: pyproject.toml bounds its version, and a test holds the effect.
if IS_LOCAL:
    if not (config["oversubscribe"] or IS_MODULE):
        workflow.register_resource("_cores", min(workflow.cores, machine.cores()))
    # A factorisation leaves cores idle in its serial parts, so half of them go to other jobs.
    FACTORISE_THREADS = min(max(workflow.cores // 2, 1), FACTORISE_THREADS)
    if "mem_mb" not in workflow.global_resources and not IS_MODULE:
        workflow.register_resource("mem_mb", int(available_bytes() / 1e6 * MEMORY_SHARE))
