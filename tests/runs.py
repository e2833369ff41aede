"""Starting Snakemake on the checkout's workflow, in a folder of the test's."""

import os
import re
import subprocess
import sys

from plans import ROOT


def snakemake(folder, *arguments, fails=False, start=None, snakefile=ROOT / "Snakefile", **names):
    """What Snakemake printed. `start` replaces its command, and `names` enter its environment."""
    command = [*(start or [sys.executable, "-m", "snakemake"]), "--snakefile", snakefile]
    environment = os.environ | {"HARMONIC_CACHE": str(folder / "cache")}
    environment.pop("HARMONIC_DATA", None)
    done = subprocess.run(
        [*command, "--cores", "2", *arguments],
        cwd=folder,
        env=environment | names,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert (done.returncode != 0) == fails, done.stdout[-5000:]
    return done.stdout


def rules_in(printed):
    return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", printed, re.MULTILINE))
