; The installer for one user. `dev.py installer` defines BUNDLE, ICON, OUTPUT, SIZE_KIB and VERSION.
; Debian's NSIS can build for 64 bits, which a Wine with no 32-bit half needs. NSIS's own cannot.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh
!include x64.nsh

!define CURRENT "Software\Microsoft\Windows\CurrentVersion"
!define LISTING "${CURRENT}\Uninstall\chargemon"
!define MONITOR "$INSTDIR\chargemon-gui.exe"

Name chargemon
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\chargemon"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${MONITOR}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE TradChinese
!insertmacro MUI_LANGUAGE SimpChinese

; The Chinese texts are model-translated.
LangString InUse ${LANG_ENGLISH} "chargemon or vcharger is running. Quit it, then try again."
LangString InUse ${LANG_TRADCHINESE} "chargemon 或 vcharger 正在執行。請先結束它，然後再試一次。"
LangString InUse ${LANG_SIMPCHINESE} "chargemon 或 vcharger 正在运行。请先退出，然后重试。"
LangString Needs64 ${LANG_ENGLISH} "chargemon needs 64-bit Windows."
LangString Needs64 ${LANG_TRADCHINESE} "chargemon 需要 64 位元的 Windows。"
LangString Needs64 ${LANG_SIMPCHINESE} "chargemon 需要 64 位 Windows。"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName chargemon
VIAddVersionKey /LANG=0 ProductVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileDescription "chargemon installer"
VIAddVersionKey /LANG=0 LegalCopyright "MIT licence"

; A program that runs cannot be opened for writing.
!macro WaitUntilFree PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDRETRY`
      Abort "$(InUse)"
    ${EndIf}
  ${Loop}
!macroend

; Only our own names go, since the user may have chosen a folder that holds other things.
!macro RemovePrograms
  !insertmacro WaitUntilFree chargemon-gui.exe
  !insertmacro WaitUntilFree chargemon.exe
  !insertmacro WaitUntilFree vcharger.exe
  ${If} ${FileExists} "$INSTDIR\_internal\chargemon\*.*"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
  Delete "${MONITOR}"
  Delete "$INSTDIR\chargemon.exe"
  Delete "$INSTDIR\vcharger.exe"
!macroend

Section
  ${IfNot} ${RunningX64}
    Abort "$(Needs64)"
  ${EndIf}
  !insertmacro RemovePrograms ; an earlier version's libraries must not mix with these
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\chargemon.lnk" "${MONITOR}"

  WriteRegStr HKCU "${LISTING}" DisplayName chargemon
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${MONITOR}"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${SIZE_KIB}
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

; The settings, skins and history are in $LOCALAPPDATA\chargemon, and stay.
Section Uninstall
  !insertmacro RemovePrograms

  ; An entry that starts another installation, such as pip's, is not ours to remove.
  ReadRegStr $0 HKCU "${CURRENT}\Run" chargemon
  StrLen $1 '"${MONITOR}"'
  StrCpy $0 $0 $1
  ${If} $0 == '"${MONITOR}"'
    DeleteRegValue HKCU "${CURRENT}\Run" chargemon
    DeleteRegValue HKCU "${CURRENT}\Explorer\StartupApproved\Run" chargemon
  ${EndIf}

  Delete "$SMPROGRAMS\chargemon.lnk"
  DeleteRegKey HKCU "${LISTING}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
