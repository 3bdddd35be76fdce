"""Run fsspnet. If started as root, first become the owner of the mounted working directory.

Compose cannot learn who started it, and files on the host get the user id of their writer.
"""

import os
import sys
from pathlib import Path

if os.getuid() == 0:
    folder = Path.cwd().stat()
    os.setgroups([])
    os.setgid(folder.st_gid)
    os.setuid(folder.st_uid)
os.execvp("fsspnet", ["fsspnet", *sys.argv[1:]])
