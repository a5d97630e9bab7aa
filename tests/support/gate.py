"""Puts a small project through the quality gate, and no further."""

from lossbook.core.project import load_project
from lossbook.tasks.run.rehearsal import check_project
from support.projects import QUICK, project


def gate(folder, settings="", **files):
    return check_project(load_project(project(folder, QUICK + settings, **files)), None).validated


def failures(validated):
    """By feed and check."""
    return {f"{f.subject}.{f.check_name}": str(f) for f in validated.findings if not f.passed}
