import gc
import os

from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Tests run side by side, and would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# With Qt, SciPy and SymPy loaded, collecting garbage as often as Python does slows the whole run.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
