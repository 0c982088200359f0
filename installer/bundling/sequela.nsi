; Installs Sequela for one user, with no administrator. windows_installer.py defines VERSION, FILES and INSTALLER.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
; Otherwise a silent installation passes over a file that it cannot write, and reports success.
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include "${FILES}"

!define WINDOW "$INSTDIR\sequela-window.exe"
!define UNINSTALLER "uninstall.exe"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Sequela"
!define EXTENSION_KEY "Software\Classes\.sequela"
!define FILE_TYPE "Sequela.Study"
!define FILE_TYPE_KEY "Software\Classes\${FILE_TYPE}"

Name "Sequela"
BrandingText "Sequela ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Sequela"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Sequela will be removed. Your studies, workbooks and reports will stay where they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing. Going on would leave half of one version and half of another.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "${PROGRAM}"
        ClearErrors
        FileOpen $1 "${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $1
            ${Break}
        ${EndIf}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Sequela is running. Save your work, close it, and retry." \
            /SD IDCANCEL IDRETRY +2
        Abort "Sequela is running, so nothing was changed."
    ${Loop}
!macroend

!macro WaitForSequela FOLDER
    !insertmacro WaitUntilClosed "${FOLDER}\sequela-window.exe"
    !insertmacro WaitUntilClosed "${FOLDER}\sequela.exe"
!macroend

!macro AnnounceFileTypes
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section Install
    ; An earlier version removes its own files first. _?= makes its uninstaller finish before it returns.
    ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
    ${If} $0 != ""
    ${AndIf} ${FileExists} "$0\${UNINSTALLER}"
        !insertmacro WaitForSequela $0
        ExecWait '"$0\${UNINSTALLER}" /S _?=$0'
        Delete "$0\${UNINSTALLER}"
        RMDir $0
    ${EndIf}

    !insertmacro InstallFiles
    WriteUninstaller "$INSTDIR\${UNINSTALLER}"

    ; The shortcut starts in this folder, which is then where a study is first offered to be saved.
    SetOutPath $DOCUMENTS
    CreateDirectory $SMPROGRAMS
    CreateShortcut "$SMPROGRAMS\Sequela.lnk" "${WINDOW}"

    WriteRegStr HKCU "${EXTENSION_KEY}" "" "${FILE_TYPE}"
    WriteRegStr HKCU "${FILE_TYPE_KEY}" "" "Sequela study"
    WriteRegStr HKCU "${FILE_TYPE_KEY}\DefaultIcon" "" '"${WINDOW}",0'
    WriteRegStr HKCU "${FILE_TYPE_KEY}\shell\open\command" "" '"${WINDOW}" "%1"'
    !insertmacro AnnounceFileTypes

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Sequela"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${WINDOW}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro WaitForSequela $INSTDIR
    !insertmacro RemoveFiles
    Delete "$INSTDIR\${UNINSTALLER}"
    ; Without /r, a folder goes only if it is empty.
    RMDir $INSTDIR
    Delete "$SMPROGRAMS\Sequela.lnk"
    ; This holds only compiled kernels.
    RMDir /r "$LOCALAPPDATA\sequela\Cache"

    ReadRegStr $0 HKCU "${EXTENSION_KEY}" ""
    ${If} $0 == "${FILE_TYPE}"
        DeleteRegKey HKCU "${EXTENSION_KEY}"
    ${EndIf}
    DeleteRegKey HKCU "${FILE_TYPE_KEY}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro AnnounceFileTypes
SectionEnd
