"""The fork server imports this, so each job starts with all of it done. No thread may start."""

import gc
from importlib import import_module

from fishind_app.assessment.precompiling import load_kernels
from fishind_app.workspace.fisheries import examples

for module in ("fishind_app.web.app", "scipy.stats"):
    import_module(module)
examples()
load_kernels()
gc.freeze()  # or a job's first collection would copy every page of memory
