import os
import signal

os.environ["QT_QPA_PLATFORM"] = "offscreen"

# The tests run in a process for each core, where more threads for matrices only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A background job ignores Ctrl+C, and so would the commands that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

pytest_plugins = ["browser", "pytester", "sampling", "trial_methods"]
