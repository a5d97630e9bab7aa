"""Importing this makes one run, so that a process forked afterwards starts with nothing to load.

A first run and its catalog cost several times what a later one does.
"""

import gc
import tempfile

from support.projects import project, run

with tempfile.TemporaryDirectory(prefix="lossbook-tests-") as folder:
    run(project(folder), catalog=True)
gc.freeze()
