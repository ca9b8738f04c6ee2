name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch: # builds and tests, but releases nothing

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15]
        python: ["3.11", "3.12", "3.13", "3.14", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep line endings as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install the system packages
        if: runner.os == 'Linux'
        run: |
          packages=$(python -c 'from tools.environment import QT_PACKAGES; print(*QT_PACKAGES)')
          sudo apt-get update
          xargs sudo apt-get install -y <<<"$packages"
      - name: Test
        run: python dev.py test

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The program needs a glibc as new as its builder's, so build in the oldest.
          # That is a container, because GitHub retires its ubuntu-22.04 runner in April 2027.
          - { os: ubuntu-24.04, python: "3.11", container: "ubuntu:22.04" }
          - { os: windows-2022, python: "3.12", container: "" }
          - { os: macos-15, python: "3.12", container: "" }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    env:
      SEIRGUI_MAINTAINER: ${{ vars.SEIRGUI_MAINTAINER }}
      HAS_MACOS_CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE != '' }}
      HAS_WINDOWS_CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE != '' }}
    steps:
      # There we are root, so dev.py installs the rest. The libraries are for setup-python's Python.
      - name: Furnish the container
        if: runner.os == 'Linux'
        env:
          DEBIAN_FRONTEND: noninteractive
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates git lsb-release xauth xvfb \
            libbz2-1.0 libffi8 liblzma5 libreadline8 libsqlite3-0 libssl3
          echo LANG=C.UTF-8 >>"$GITHUB_ENV"
      - name: Keep line endings as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
        env:
          # The runner's own cache holds Pythons that were built for its newer glibc.
          AGENT_TOOLSDIRECTORY: ${{ runner.os == 'Linux' && '/opt/python' || '' }}

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: python -c 'import os, seirgui; assert os.environ["GITHUB_REF_NAME"] == f"v{seirgui.__version__}"'

      # The usual NSIS download makes only 32-bit installers.
      - name: Install a 64-bit NSIS
        id: msys2
        if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          install: mingw-w64-ucrt-x86_64-nsis
      - name: Name that NSIS
        if: runner.os == 'Windows'
        env:
          MSYS2: ${{ steps.msys2.outputs.msys2-location }}
        run: printf 'MAKENSIS=%s\\ucrt64\\bin\\makensis.exe\n' "$MSYS2" >>"$GITHUB_ENV"

      - name: Import the Windows certificate
        id: certificate
        if: runner.os == 'Windows' && env.HAS_WINDOWS_CERTIFICATE == 'true'
        shell: pwsh
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          CERTIFICATE_PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
          TIMESTAMP_URL: ${{ vars.WINDOWS_TIMESTAMP_URL || 'http://timestamp.digicert.com' }}
        run: |
          $file = "$env:RUNNER_TEMP\certificate.pfx"
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:CERTIFICATE_PASSWORD -AsPlainText -Force
          $own = Import-PfxCertificate $file -CertStoreLocation Cert:\CurrentUser\My -Password $password |
            Where-Object HasPrivateKey
          Remove-Item $file
          $signtool = Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\10.*\x64\signtool.exe" |
            Select-Object -Last 1
          $options = "/sha1 $($own.Thumbprint) /fd SHA256 /tr $env:TIMESTAMP_URL /td SHA256"
          "command=`"$signtool`" sign $options" >> $env:GITHUB_OUTPUT

      - name: Unlock the macOS signing credentials
        if: runner.os == 'macOS' && env.HAS_MACOS_CERTIFICATE == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          CERTIFICATE_PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
          IDENTITY: ${{ secrets.MACOS_SIGNING_IDENTITY }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_APP_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          password=$(uuidgen)
          security create-keychain -p "$password" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security unlock-keychain -p "$password" "$keychain"
          security list-keychains -d user -s "$keychain" login.keychain
          base64 --decode <<<"$CERTIFICATE" >"$RUNNER_TEMP/certificate.p12"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$CERTIFICATE_PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$password" "$keychain" >/dev/null
          echo "MACOS_SIGNING_IDENTITY=$IDENTITY" >>"$GITHUB_ENV"
          if [ -n "$APPLE_ID" ]; then
            xcrun notarytool store-credentials seirgui --keychain "$keychain" \
              --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM_ID" --password "$APPLE_APP_PASSWORD"
            echo "MACOS_NOTARY_PROFILE=seirgui" >>"$GITHUB_ENV"
            echo "MACOS_NOTARY_KEYCHAIN=$keychain" >>"$GITHUB_ENV"
          fi

      - name: Build
        env:
          WINDOWS_SIGN_COMMAND: ${{ runner.os == 'Windows' && (secrets.WINDOWS_SIGN_COMMAND || steps.certificate.outputs.command) || '' }}
        run: python dev.py package

      - name: Install and self-test on Linux
        if: runner.os == 'Linux'
        run: |
          DEBIAN_FRONTEND=noninteractive apt-get install -y ./dist/*.deb
          xvfb-run --auto-servernum seirgui --self-test

      - name: Install and self-test on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $setup = Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          $folder = "$env:LOCALAPPDATA\Programs\seirgui"
          & "$folder\seirgui-cli.exe" --self-test
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          exit (Start-Process "$folder\seirgui.exe" -ArgumentList '--self-test' -Wait -PassThru).ExitCode

      - name: Install and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil() { (cd packaging && ../.venv/bin/python -c 'import sys, macos_image; macos_image.hdiutil(*sys.argv[1:])' "$@"); }
          hdiutil attach "$PWD"/dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/seirgui.app" /Applications/seirgui.app
          hdiutil detach "$RUNNER_TEMP/image"
          /Applications/seirgui.app/Contents/MacOS/seirgui --self-test
          codesign --verify --deep --strict /Applications/seirgui.app

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ runner.os }}
          path: dist/
          compression-level: 0
          if-no-files-found: error

  release:
    if: github.event_name == 'push'
    needs: [test, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: Attach the installers and their checksums
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum --check ./*.sha256
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./seirgui*
