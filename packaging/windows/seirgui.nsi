; The Windows installer. windows_setup.py defines the names in capitals that are not defined here.
;   /S  silent     /AllUsers  for everyone; needs administrator rights     /D=FOLDER  last, unquoted

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
!if ${COMPRESS} == off
  SetCompress off
!else
  SetCompressor /SOLID lzma
!endif

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\seirgui"
!define ACCESS_DENIED 5
!define IN_USE 32

Name "seirgui ${VERSION}"
OutFile "${SETUP}"
!ifdef SIGNER
  !uninstfinalize '"${PYTHON}" "${SIGNER}" "%1"' = 0
  !finalize '"${PYTHON}" "${SIGNER}" "%1"' = 0
!endif
BrandingText " "
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "seirgui"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "seirgui installer"
VIAddVersionKey LegalCopyright "${AUTHORS}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\seirgui.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Fail code text
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${code}
  Quit
!macroend

!macro ActForAllUsers
  UserInfo::GetAccountType
  Pop $0
  ${If} $0 != "Admin"
    !insertmacro Fail ${ACCESS_DENIED} "To do this for all users, run it as an administrator."
  ${EndIf}
  SetShellVarContext all
!macroend

; Windows does not open a running program for writing.
!macro RequireClosed program
  ${If} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${program}" a
    ${If} ${Errors}
      !insertmacro Fail ${IN_USE} "seirgui is running, or its folder is read-only. Close it and try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; By name, so that files which the user saved in the folder stay.
!macro RemoveProgram
  !insertmacro RequireClosed seirgui.exe
  !insertmacro RequireClosed seirgui-cli.exe
  ${If} ${FileExists} "$INSTDIR\_internal\seirgui\*.*"
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\seirgui.exe"
    Delete "$INSTDIR\seirgui-cli.exe"
    Delete "$INSTDIR\LICENSE.txt"
  ${EndIf}
!macroend

!macro ForEachFileType action
  !insertmacro ${action} ".seir" "seirgui.Scenario" "seirgui scenario"
  !insertmacro ${action} ".lesson" "seirgui.Lesson" "seirgui lesson"
  !insertmacro ${action} ".lessondraft" "seirgui.LessonDraft" "seirgui lesson draft"
  ${RefreshShellIcons}
!macroend

; If another program has the suffix, it keeps it, and seirgui is only offered under "Open with".
!macro Register suffix type description
  WriteRegStr SHCTX "Software\Classes\${type}" "" "${description}"
  WriteRegStr SHCTX "Software\Classes\${type}\DefaultIcon" "" "$INSTDIR\seirgui.exe,0"
  WriteRegStr SHCTX "Software\Classes\${type}\shell\open\command" "" '"$INSTDIR\seirgui.exe" "%1"'
  WriteRegStr SHCTX "Software\Classes\${suffix}\OpenWithProgids" "${type}" ""
  ReadRegStr $0 SHCTX "Software\Classes\${suffix}" ""
  ${If} $0 == ""
    ReadRegStr $0 HKLM "Software\Classes\${suffix}" ""
  ${EndIf}
  ${If} $0 == ""
  ${OrIf} $0 == "${type}"
    WriteRegStr SHCTX "Software\Classes\${suffix}" "" "${type}"
  ${EndIf}
!macroend

; Other programs may have entries under the suffix, so its keys go only if they are empty.
!macro Unregister suffix type description
  DeleteRegKey SHCTX "Software\Classes\${type}"
  ReadRegStr $0 SHCTX "Software\Classes\${suffix}" ""
  ${If} $0 == "${type}"
    DeleteRegValue SHCTX "Software\Classes\${suffix}" ""
  ${EndIf}
  DeleteRegValue SHCTX "Software\Classes\${suffix}\OpenWithProgids" "${type}"
  DeleteRegKey /ifempty SHCTX "Software\Classes\${suffix}\OpenWithProgids"
  DeleteRegKey /ifempty SHCTX "Software\Classes\${suffix}"
!macroend

Function .onInit
  StrCpy $1 "$LOCALAPPDATA\Programs\seirgui"
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/AllUsers" $0
  ${IfNot} ${Errors}
    !insertmacro ActForAllUsers
    StrCpy $1 "$PROGRAMFILES64\seirgui"
  ${EndIf}
  ${If} $INSTDIR == ""
    ReadRegStr $INSTDIR SHCTX "${UNINSTALL_KEY}" InstallLocation
  ${EndIf}
  ${If} $INSTDIR == ""
    StrCpy $INSTDIR $1
  ${EndIf}
FunctionEnd

Section
  ; Another program's files of the same names must not be overwritten.
  ${IfNot} ${FileExists} "$INSTDIR\_internal\seirgui\*.*"
    ${If} ${FileExists} "$INSTDIR\_internal\*.*"
    ${OrIf} ${FileExists} "$INSTDIR\LICENSE.txt"
      StrCpy $INSTDIR "$INSTDIR\seirgui"
    ${EndIf}
  ${EndIf}
  !insertmacro RemoveProgram
  ClearErrors
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  ${If} ${Errors}
    !insertmacro Fail ${ACCESS_DENIED} "$INSTDIR cannot be written. Choose another folder."
  ${EndIf}
  File /r "${PAYLOAD}\*"

  CreateShortcut /NoWorkingDir "$SMPROGRAMS\seirgui.lnk" "$INSTDIR\seirgui.exe"

  !insertmacro ForEachFileType Register

  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayName "seirgui"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\seirgui.exe,0"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" Publisher "${AUTHORS}"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr SHCTX "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" EstimatedSize ${KIBIBYTES}
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Function un.onInit
  ReadRegStr $0 HKLM "${UNINSTALL_KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    !insertmacro ActForAllUsers
  ${EndIf}
FunctionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"

  ; A later install in another folder may have taken these over.
  ReadRegStr $0 SHCTX "${UNINSTALL_KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "$SMPROGRAMS\seirgui.lnk"
    !insertmacro ForEachFileType Unregister
    DeleteRegKey SHCTX "${UNINSTALL_KEY}"
  ${EndIf}
SectionEnd
