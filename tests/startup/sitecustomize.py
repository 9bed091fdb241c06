"""Python runs this in every process that a test starts, since `conftest.py` puts it on the path.

A short process spends a third of its time collecting its libraries' objects as it exits. This skips
that, so objects in cycles are not finalised. A test that needs them to be sets COLLECT_AT_EXIT.
"""

import atexit
import gc
import os

if "COLLECT_AT_EXIT" not in os.environ:
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
