import os
import signal

os.environ["QT_QPA_PLATFORM"] = "offscreen"

# A background job ignores Ctrl+C, and so would the commands that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

pytest_plugins = ["browser", "trial_methods"]
