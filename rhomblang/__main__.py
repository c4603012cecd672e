import os
import sys

if __name__ == "__main__":
    # `python -m` puts the current folder first on the path, where a `random.py` would be run.
    if not sys.flags.safe_path and sys.path[0] in ("", os.getcwd()):
        del sys.path[0]
    from rhomblang.cli.main import main

    main()
