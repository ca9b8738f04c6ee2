"""Finding the oldest macOS that a set of binaries can run on.

Each binary is marked with the macOS that it was built for. A library with a later mark still
loads, unless it imports a symbol that the system lacks. So both marks and imports are read.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from project import files_in, require

Version = tuple[int, int]

# What each release added to the C++ library, from libc++'s __configuration/availability.h.
# Additions before macOS 14 are left out, since NumPy needs that anyway.
_LIBCXX_ADDITIONS: dict[Version, str] = {
    (14, 0): r"St3__13pmr",
    (15, 0): r"__cxa_init_primary_exception|__from_native_exception_pointer"
    r"|__is_posix_terminal|__get_ostream_file",
    (15, 4): r"bad_function_call|bad_expected_access|St3__16chrono.*(tzdb|time_zone|local_time)",
    (26, 0): r"__from_chars_floating_point",
    (26, 1): r"__hash_memory|__atomic_\w+_(native|global_table)",  # not dated yet, but after 26.0
}
# Qt's Python bindings carry the mark of the Mac that built them, though Qt supports older ones.
_QT_BINDINGS = re.compile(r"(Qt\w+|Shiboken)\.abi3\.so|lib(pyside|shiboken)6.*|.*PySidePlugin.*")
_MACH_O_STARTS = (bytes.fromhex("cafebabe"), bytes.fromhex("cffaedfe"))
_ARM64 = 0x0100000C


@dataclass(frozen=True)
class Binary:
    """What a program or library asks of macOS."""

    name: str
    marked_for: Version
    libcxx_imports: frozenset[str]  # without the weak imports, which may be absent


def needs_of(binary: Binary) -> Iterator[tuple[Version, str]]:
    """Yield each macOS that a binary needs, with the reason."""
    if not _QT_BINDINGS.fullmatch(binary.name):
        yield binary.marked_for, f"{binary.name} is built for it"
    for version, pattern in _LIBCXX_ADDITIONS.items():
        for symbol in binary.libcxx_imports:
            if re.search(pattern, symbol):
                yield version, f"{binary.name} imports {symbol}"


def require_minimum(binaries: Iterable[Binary], declared: str) -> None:
    """Stop the script unless the declared macOS is exactly the oldest that runs them all."""
    (major, minor), reason = max(need for binary in binaries for need in needs_of(binary))
    found = f"{major}.{minor}"
    print(f"The binaries need macOS {found}: {reason}.")
    require(found == declared, f"they need macOS {declared}, as OLDEST_MACOS says")


def binaries_in(folder: Path) -> Iterator[Binary]:
    """Read the Apple silicon part of every program and library in a folder."""
    for path in files_in(folder):
        with path.open("rb") as file:
            is_mach_o = file.read(4) in _MACH_O_STARTS
        if is_mach_o:
            yield from _read(path)


def _read(path: Path) -> Iterator[Binary]:
    # Imported here, because only the `package` group of libraries has it.
    from macholib import mach_o
    from macholib.MachO import MachO
    from macholib.SymbolTable import SymbolTable

    file = MachO(str(path), allow_unknown_load_commands=True)
    for part in file.headers:
        if part.header.cputype != _ARM64:
            continue
        mark = 0
        libraries = []
        for header, command, data in part.commands:
            if header.cmd == mach_o.LC_BUILD_VERSION:
                mark = command.minos
            elif isinstance(command, mach_o.dylib_command) and header.cmd != mach_o.LC_ID_DYLIB:
                libraries.append(data)
        # An import names its library by its place in that list, counting from 1.
        libcxx = [place for place, name in enumerate(libraries, 1) if b"/libc++" in name]
        symbols = SymbolTable(file, part).undefsyms if libcxx else []
        imports = frozenset(
            name.decode()
            for entry, name in symbols
            if (entry.n_desc >> 8 & 255) in libcxx and not entry.n_desc & mach_o.N_WEAK_REF
        )
        yield Binary(path.name, (mark >> 16, mark >> 8 & 255), imports)
