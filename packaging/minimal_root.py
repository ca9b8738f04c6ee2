"""A minimal Debian in a folder, with no Python. Nothing of this machine is mounted into it."""

import platform
import subprocess
from dataclasses import dataclass
from pathlib import Path

from project import output

STUDENT = "student"
HOME = "/home/student"
_SETTINGS = ("PATH=/usr/sbin:/usr/bin:/sbin:/bin", "LANG=C.UTF-8", "DEBIAN_FRONTEND=noninteractive")


@dataclass(frozen=True)
class MinimalRoot:
    folder: Path

    def bootstrap(self) -> None:
        """The same release as this machine's, from the mirror that its apt uses."""
        release = platform.freedesktop_os_release()["VERSION_CODENAME"]
        query = ("apt-get", "indextargets", "--format", "$(REPO_URI)", f"Release: {release}")
        mirror = output(*query).split()[:1]
        output("debootstrap", "--variant=minbase", release, self.folder, *mirror)
        self.as_root("useradd", "--create-home", STUDENT)

    def __truediv__(self, inside: str) -> Path:
        return self.folder / inside.lstrip("/")

    def as_root(self, *command: str) -> str:
        return output(*self._entering("root"), *command)

    def student_command(self, *command: str, home: str = HOME, cwd: str = "/") -> list[str]:
        """`command` may begin with NAME=VALUE settings."""
        return [*self._entering(STUDENT), "env", f"--chdir={cwd}", f"HOME={home}", *command]

    def passes_self_test(self, program: str, home: str, cwd: str) -> bool:
        command = self.student_command(program, "--self-test", home=home, cwd=cwd)
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if done.returncode or done.stderr:
            print(done.stdout, done.stderr)
        return done.returncode == 0

    def _entering(self, user: str) -> list[str]:
        # This /proc exists only for the command, so the folder is always safe to delete.
        private_proc = ["unshare", "--pid", "--kill-child", f"--mount-proc={self / 'proc'}"]
        chroot = ["chroot", f"--userspec={user}:{user}", str(self.folder)]
        return [*private_proc, *chroot, "env", "--ignore-environment", *_SETTINGS]
