# What a result is made from, besides its inputs: its code, its packages, and files of the user's
# or ours. Snakemake reruns a job whose params have changed, but it compares only plain values.

import snakemake.jobs

from harmonic_study.pipeline.code import (
    PACKAGES,
    code_digest,
    imported_packages,
    loaded_file,
    notebook_digest,
)
from harmonic_study.pipeline.contents import content_digest
from harmonic_study.pipeline.methods import METHOD_FILES, METHODS

# Snakemake reruns a job whose script has a new date, even if only a comment changed. It has no
# public way to leave that to a fingerprint: pyproject.toml bounds its version, and a test holds
# the effect. Another workflow's scripts keep their dates.
date_of_script = snakemake.jobs.get_script_mtime
SCRIPTS = PROJECT / "workflow/scripts"
snakemake.jobs.get_script_mtime = lambda path: (
    0 if Path(path).resolve().parent == SCRIPTS.resolve() else date_of_script(path)
)


@cache
def digest_and_versions(*code):
    return code_digest(*code), software.versions(imported_packages(*code), LOCK)


def fingerprint(script, methods=(), loads=(), code=(), files=()):
    """A param that changes when a job's script would give something else from the same inputs.

    No import statement shows the `methods` that it runs, the modules that it `loads` by name,
    its further files of `code`, or the `files` that it reads, which count by their content.
    Each is a list, or a function from the wildcards to one.
    """

    def made_from(wildcards):
        def listed(items):
            return items(wildcards) if callable(items) else items

        entries = [SCRIPTS / f"{script}.py", *listed(code)]
        entries += [METHOD_FILES[name] for name in listed(methods)]
        entries += [loaded_file(name) for name in listed(loads)]
        return [*digest_and_versions(*entries), *map(content_digest, listed(files))]

    return made_from


def all_code(wildcards):
    return sorted(path for folder in PACKAGES.values() for path in folder.rglob("*.py"))
