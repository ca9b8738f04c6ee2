"""`python3 dev.py prove workflow` runs the same check on the real wheels."""

import pytest

BAD_FUNCTION_CALL = "__ZTINSt3__117bad_function_callE"
OLD_SYMBOLS = {"__ZNSt3__112__next_primeEm", "__ZNSt3__16chrono12steady_clock3nowEv"}


@pytest.fixture
def check(packaging_module):
    module = packaging_module("macos_minimum")

    def check(declared, name, marked_for, imports):
        qt = module.Binary("QtCore", (14, 4), frozenset(OLD_SYMBOLS))
        module.require_minimum([qt, module.Binary(name, marked_for, frozenset(imports))], declared)

    return check


@pytest.mark.parametrize(
    ("oldest", "name", "marked_for", "imports"),
    [
        ("14.4", "_path.so", (11, 0), OLD_SYMBOLS),
        ("14.10", "_path.so", (14, 10), []),
        ("26.0", "QtGui", (26, 0), []),
        ("14.4", "QtGui.abi3.so", (26, 0), OLD_SYMBOLS),
        ("14.4", "libshiboken6.abi3.6.12.dylib", (26, 0), []),
        ("15.4", "QtCore.abi3.so", (26, 0), [BAD_FUNCTION_CALL]),
        ("15.0", "_path.so", (11, 0), ["___cxa_init_primary_exception"]),
    ],
)
def test_the_oldest_macos_follows_from_marks_and_imports(check, oldest, name, marked_for, imports):
    check(oldest, name, marked_for, imports)
    for wrong in {"14.0", "14.4", "15.4", "27.0"} - {oldest}:
        with pytest.raises(SystemExit):
            check(wrong, name, marked_for, imports)


def test_a_failure_names_the_binary_and_the_symbol(check, capsys):
    with pytest.raises(SystemExit):
        check("14.4", "QtCore.abi3.so", (26, 0), [BAD_FUNCTION_CALL])
    assert f"macOS 15.4: QtCore.abi3.so imports {BAD_FUNCTION_CALL}" in capsys.readouterr().out


def test_the_manual_gives_the_macos_that_the_app_declares(packaging_module):
    declared = packaging_module("macos_image").INFO["LSMinimumSystemVersion"]
    manual = (packaging_module("project").ROOT / "docs" / "install.md").read_text("utf-8")
    assert f"macOS {declared} or newer" in manual
