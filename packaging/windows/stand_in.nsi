; Takes the place of seirgui.exe under Wine. It notes how it was started; with /Stay, it lingers.

Target amd64-unicode
RequestExecutionLevel user
SilentInstall silent
OutFile "${PROGRAM}"

!include FileFunc.nsh

Section
  ${GetParameters} $1
  FileOpen $0 "C:\started.txt" w
  FileWriteUTF16LE $0 $1
  FileClose $0
  StrCmp $1 "/Stay" 0 +3
  Sleep 100
  IfFileExists "C:\started.txt" -1
SectionEnd
