"""Run, test and build seirgui from a checkout. `python3 dev.py` lists the commands."""

# Python 2 can read this file and tools/pythons.py, so that any Python gets a plain answer.
import sys

from tools.pythons import objection

if __name__ == "__main__":
    if objection:
        sys.exit(objection)

    from tools.commands import main

    main(sys.argv[1:])
