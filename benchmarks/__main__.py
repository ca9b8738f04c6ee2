import importlib
import os
import platform
import subprocess
import sys

PARTS = (
    "accuracy",
    "solvers",
    "roots",
    "scaling",
    "interventions",
    "stochastic",
    "sweeps",
    "fits",
    "marking",
    "reproduction",
    "start",
    "window",
    "soak",
)


def main(parts: list[str]) -> int:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"There is no part {min(unknown)!r}; choose from {', '.join(PARTS)}.")
    if len(parts) == 1:
        print(f"\n== {parts[0]}", flush=True)
        if parts[0] in ("window", "soak"):
            from seirgui.ui.app.import_hook import remove_pyside_import_hook

            remove_pyside_import_hook()  # as the launcher does, before the window is imported
        importlib.import_module(f"benchmarks.{parts[0]}").main()
        return 0
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    sys.stdout.flush()
    # A process for each, so that none is measured in another's memory.
    commands = ([sys.executable, "-m", "benchmarks", part] for part in parts or PARTS)
    return max(subprocess.run(command, check=False).returncode for command in commands)


sys.exit(main(sys.argv[1:]))
