"""Where both programs of the built application start."""

import sys
from pathlib import Path

from sojourn_gui import launch

launch.editor() if Path(sys.executable).stem == "sojourn-editor" else launch.main()
