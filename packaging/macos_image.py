"""The .app in its drag-to-install .dmg, signed and notarised if there are credentials."""

import json
import os
import platform
import subprocess
import time
from pathlib import Path

from file_types import FILE_TYPES
from macos_minimum import binaries_in, require_minimum
from project import AUTHORS, BUILD, DIST, FROZEN, HERE, VERSION, emptied, output, require, run

APP = FROZEN / "seirgui.app"
PROGRAM = APP / "Contents" / "MacOS" / "seirgui"
IMAGE = DIST / f"seirgui-{VERSION}-macos-{platform.machine()}.dmg"
ENTITLEMENTS = HERE / "macos" / "entitlements.plist"

_PAUSES = (5, 15, 45, 90)  # seconds

OLDEST_MACOS = "15.4"  # the build checks this against the binaries
IDENTIFIER = "seirgui.seirgui"
INFO = {
    "CFBundleShortVersionString": VERSION,
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.education",
    "LSMinimumSystemVersion": OLDEST_MACOS,
    "NSHighResolutionCapable": True,
    "NSHumanReadableCopyright": AUTHORS,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": each.description,
            "CFBundleTypeIconFile": "seirgui.icns",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [each.uniform_type],
        }
        for each in FILE_TYPES
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": each.uniform_type,
            "UTTypeDescription": each.description,
            "UTTypeConformsTo": ["public.plain-text"],
            "UTTypeTagSpecification": {"public.filename-extension": [each.suffix[1:]]},
        }
        for each in FILE_TYPES
    ],
}


def signing_identity() -> str | None:
    return os.environ.get("MACOS_SIGNING_IDENTITY") or None


def finish() -> None:
    """Check the oldest macOS, and sign again: the solver's cache broke the first signature."""
    require_minimum(binaries_in(APP), OLDEST_MACOS)
    identity = signing_identity()
    hardened = ("--options", "runtime", "--timestamp") if identity else ()
    signature = ("--force", "--sign", identity or "-", *hardened)
    run("codesign", *signature, "--entitlements", ENTITLEMENTS, APP)
    run("codesign", "--verify", "--deep", "--strict", APP)


def pack() -> None:
    stage = emptied(BUILD / "image")
    run("ditto", APP, stage / APP.name)
    (stage / "Applications").symlink_to("/Applications")
    layout = ("-volname", "seirgui", "-fs", "HFS+", "-format", "ULMO")
    hdiutil("create", "-ov", *layout, "-srcfolder", stage, IMAGE)
    if identity := signing_identity():
        run("codesign", "--sign", identity, "--timestamp", IMAGE)
        if profile := os.environ.get("MACOS_NOTARY_PROFILE"):
            _notarise(profile)


def hdiutil(*arguments: str | Path) -> None:
    """Run hdiutil, and retry: it says "Resource busy" while the system scans a new volume."""
    for pause in _PAUSES:
        try:
            return run("hdiutil", *arguments)
        except subprocess.CalledProcessError:
            print(f"hdiutil failed; trying again in {pause} s", flush=True)
            time.sleep(pause)
    return run("hdiutil", *arguments)


def _notarise(profile: str) -> None:
    options = ("--keychain-profile", profile, "--wait", "--output-format", "json")
    keychain = os.environ.get("MACOS_NOTARY_KEYCHAIN")
    place = ("--keychain", keychain) if keychain else ()
    answer = json.loads(output("xcrun", "notarytool", "submit", IMAGE, *options, *place))
    # A rejection exits with 0 too.
    require(answer["status"] == "Accepted", f"Apple accepts submission {answer['id']}")
    run("xcrun", "stapler", "staple", IMAGE)
