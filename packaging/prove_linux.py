"""Check the Linux installers in dist/ as a student would meet them. Needs root, for chroot."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from file_types import FILE_TYPES
from linux_packages import ARCHIVE, DEB
from minimal_root import HOME, MinimalRoot
from project import HERE, VERSION, files_in, output, require, run, step

_ACCENTED = f"{HOME}/Travaux pratiques d'été"
# Any desktop has these, but the minimal root does not.
_DESKTOP_TOOLS = ("desktop-file-utils", "libglib2.0-bin", "shared-mime-info", "xz-utils")


def check_package(root: MinimalRoot) -> None:
    shutil.copy(DEB, root / "tmp")
    root.as_root("apt-get", "update")
    root.as_root("apt-get", "install", "-y", "--no-install-recommends", f"/tmp/{DEB.name}")
    require(not list((root / "usr/bin").glob("python*")), "it installs, and brings no Python")
    version = output(*root.student_command("seirgui", "--version"))
    require(version == f"seirgui {VERSION}", "it is on the PATH")
    require(root.passes_self_test("seirgui", "/usr", "/etc"), "self-test with an unwritable home")


def types_that_open(root: MinimalRoot) -> list[str]:
    """List the suffixes that the student's desktop would open with seirgui."""
    suffixes = []
    for each in FILE_TYPES:
        (root / f"tmp/sample{each.suffix}").write_text("format = 1\n", encoding="ascii")
        facts = output(*root.student_command("gio", "info", f"/tmp/sample{each.suffix}"))
        programs = output(*root.student_command("gio", "mime", each.mime_type))
        if f"content-type: {each.mime_type}\n" in facts and "seirgui.desktop" in programs:
            suffixes.append(each.suffix)
    return suffixes


def check_removal(root: MinimalRoot) -> None:
    own_files = files_in(root / HOME)
    root.as_root("apt-get", "purge", "-y", "seirgui")
    left = [path for place in ("opt", "usr", "etc") for path in (root / place).rglob("*seirgui*")]
    require(not left, "removing it leaves nothing")
    require(not types_that_open(root), "its file types are gone")
    require(own_files and files_in(root / HOME) == own_files, "the student's files stay")


def check_archive(root: MinimalRoot) -> None:
    shutil.copy(ARCHIVE, root / "tmp")
    run(*root.student_command("mkdir", _ACCENTED))
    run(*root.student_command("tar", "-xf", f"/tmp/{ARCHIVE.name}", cwd=_ACCENTED))
    folder = f"{_ACCENTED}/seirgui-{VERSION}"
    passes = root.passes_self_test(f"{folder}/seirgui", HOME, "/tmp")
    require(passes, "self-test under a path with spaces and accents")
    entry = root / f"{HOME}/.local/share/applications/seirgui.desktop"
    run(*root.student_command(f"{folder}/add-to-menu"))
    run("desktop-file-validate", entry)
    require(folder in entry.read_text(encoding="utf-8"), "add-to-menu makes a valid entry")
    require(len(types_that_open(root)) == len(FILE_TYPES), "it registers every file type")
    run(*root.student_command(f"{folder}/add-to-menu", "--remove"))
    require(not (entry.exists() or types_that_open(root)), "add-to-menu --remove undoes both")


def main() -> None:
    require(os.geteuid() == 0, "this runs as root")
    require(DEB.exists() and ARCHIVE.exists(), "`python3 dev.py package` has filled dist/")
    with tempfile.TemporaryDirectory(prefix="seirgui-root-", dir="/var/tmp") as folder:
        root = MinimalRoot(Path(folder))
        root.folder.chmod(0o755)
        with step("Make a minimal root"):
            root.bootstrap()
        with step("Install the .deb"):
            check_package(root)
            run("desktop-file-validate", root / "usr/share/applications/seirgui.desktop")
            root.as_root("apt-get", "install", "-y", "--no-install-recommends", *_DESKTOP_TOOLS)
        with step("Use the window, with no network"):
            run("unshare", "--net", sys.executable, HERE / "use_window.py", root.folder)
        with step("Remove the .deb"):
            check_removal(root)
        with step("Use the portable archive"):
            check_archive(root)
    with step("lintian"):
        run("lintian", "--allow-root", "--fail-on", "error", "--tag-display-limit", "3", DEB)
    print("The Linux installers passed. The screenshots are in build/proof/.")


if __name__ == "__main__":
    main()
