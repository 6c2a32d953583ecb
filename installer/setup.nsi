; Unpacks a Python that has claycalc in it, and hands over to claycalc_installer/_setup.py.
; scripts/setup_program.py defines FILES, OUTPUT, VERSION and UNUSED.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor zlib
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh

Name "claycalc ${VERSION}"
OutFile "${OUTPUT}"
BrandingText "claycalc"
InstallColors /windows
ShowInstDetails show
ShowUninstDetails show
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "claycalc"
VIAddVersionKey FileDescription "claycalc setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

PageEx license
    Caption ": for you alone, with no administrator"
    LicenseText "This adds the Clay tab and the CLAY_ functions to Excel. Close Excel first." "Install"
    LicenseData "../LICENSE"
PageExEnd
Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

!define REFUSED 3 ; the status of _setup.py when it has run, and has said why it stopped
Var home
Var status
Var lastLine

; Run a step of _setup.py, and show what it said.
!macro Python action
    InitPluginsDir
    nsExec::Exec '"$INSTDIR\python.exe" -m claycalc_installer._setup ${action} "$PLUGINSDIR\said.txt"'
    Pop $status
    SetDetailsPrint both
    FileOpen $0 "$PLUGINSDIR\said.txt" r
    ${Do}
        ClearErrors
        FileReadUTF16LE $0 $1
        ${IfThen} ${Errors} ${|} ${Break} ${|}
        StrCpy $lastLine $1 -2
        DetailPrint $lastLine
    ${Loop}
    FileClose $0
    SetDetailsPrint textonly
!macroend

!macro Stop reason
    MessageBox MB_ICONSTOP "${reason}" /SD IDOK
    Abort
!macroend

Section
    ReadEnvStr $home LOCALAPPDATA
    ${IfThen} $home == "" ${|} StrCpy $home $LOCALAPPDATA ${|}
    StrCpy $home "$home\claycalc"
    CreateDirectory $home
    ; While this is open no other installer starts, and so none clears our files away as left over.
    ClearErrors
    FileOpen $9 "$home\install.lock" a
    ${If} ${Errors}
        !insertmacro Stop "Another claycalc installer is running, or $home cannot be written."
    ${EndIf}
    StrCpy $0 0
    ${Do}
        IntOp $0 $0 + 1
    ${LoopWhile} ${FileExists} "$home\env-$0"
    StrCpy $INSTDIR "$home\env-$0"

    SetDetailsPrint textonly
    SetOutPath $INSTDIR
    FileOpen $0 "$INSTDIR\${UNUSED}" w
    FileClose $0
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath $TEMP
    DetailPrint "Building and checking the add-in. This may take a minute."
    FileClose $9
    !insertmacro Python install
    ${If} $status == ${REFUSED}
        !insertmacro Stop $lastLine
    ${ElseIf} $status != 0
        !insertmacro Stop "claycalc's Python did not run ($status). Ask IT to allow programs in $home."
    ${EndIf}
SectionEnd

; Python takes the mark away before it switches Excel to the new copy.
Function .onInstFailed
    ${If} $9 != ""
        SetOutPath $TEMP
        ${IfThen} ${FileExists} "$INSTDIR\${UNUSED}" ${|} RMDir /r $INSTDIR ${|}
        FileClose $9
        Delete "$home\install.lock"
        RMDir $home
    ${EndIf}
FunctionEnd

Section Uninstall
    ; A copy of this program that is run from elsewhere must not empty that folder.
    ${GetParent} $INSTDIR $home
    ${GetFileName} $home $0
    ${GetFileName} $INSTDIR $1
    StrCpy $1 $1 4
    ${If} "$0\$1" != "claycalc\env-"
        !insertmacro Stop "Remove claycalc under Settings, Apps."
    ${EndIf}
    SetDetailsPrint textonly
    SetOutPath $TEMP
    ; `claycalc uninstall` does the rest itself, and then asks for this with /FILES.
    ClearErrors
    ${GetOptions} $CMDLINE "/FILES" $0
    ${If} ${Errors}
        !insertmacro Python uninstall
        ${If} $status == ${REFUSED}
            !insertmacro Stop $lastLine
        ${ElseIf} $status != 0
            Call un.WithoutPython
        ${EndIf}
    ${EndIf}
    ; A program cannot be deleted until it has ended.
    ${For} $0 1 120
        Delete "$INSTDIR\python.exe"
        ${IfNotThen} ${FileExists} "$INSTDIR\python.exe" ${|} ${Break} ${|}
        Sleep 500
    ${Next}
    RMDir /r $INSTDIR
    ; The command may have been moved into another, as it could not be deleted while it ran.
    FindFirst $0 $1 "$home\env-*"
    ${DoWhile} $1 != ""
        Delete "$home\$1\claycalc.exe"
        RMDir "$home\$1"
        FindNext $0 $1
    ${Loop}
    FindClose $0
    RMDir $home
    ${If} ${FileExists} $INSTDIR
        !insertmacro Stop "$INSTDIR is still in use. Restart the PC, and delete that folder."
    ${EndIf}
SectionEnd

; A copy that is damaged, or that IT has blocked, must still be removable.
Function un.WithoutPython
    StrCpy $0 "$APPDATA\Microsoft\Excel\XLSTART\claycalc.xlam"
    Delete $0
    ${If} ${FileExists} $0
        !insertmacro Stop "Close Excel, and try again."
    ${EndIf}
    Delete "$LOCALAPPDATA\Microsoft\WindowsApps\claycalc.exe"
    Delete "$home\*.log"
    DeleteRegKey HKCU "Software\Microsoft\Windows\CurrentVersion\Uninstall\claycalc"
FunctionEnd
