; Installs Sequela for one user, with no administrator, or with /AllUsers in Program Files.
; windows_installer.py defines VERSION, NUMERIC_VERSION, FILES, INSTALLER and perhaps SIGN.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
; Otherwise a silent installation passes over a file that it cannot write, and reports success.
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include "${FILES}"

!define WINDOW "$INSTDIR\sequela-window.exe"
!define UNINSTALLER "uninstall.exe"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Sequela"
!define EXTENSION_KEY "Software\Classes\.sequela"
!define FILE_TYPE "Sequela.Study"
!define FILE_TYPE_KEY "Software\Classes\${FILE_TYPE}"
!define PROMPT "$SMPROGRAMS\Sequela command prompt.lnk"
; The new version is unpacked and tried in the first folder. The old one waits in the second until that is in place.
!define NEW "$INSTDIR\~new"
!define OLD "$INSTDIR\~old"
!define NOT_INSTALLED 2
!define NEEDS_ADMINISTRATOR 740

Name "Sequela"
BrandingText "Sequela ${VERSION}"
OutFile "${INSTALLER}"
VIProductVersion "${NUMERIC_VERSION}"
VIAddVersionKey ProductName "Sequela"
VIAddVersionKey CompanyName "Sequela"
VIAddVersionKey FileDescription "Sequela setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""
!ifdef SIGN
    !uninstfinalize '${SIGN} "%1"' = 0
!endif

Var Options
Var Earlier
Var Failed
Var ForWhom

!define MUI_DIRECTORYPAGE_TEXT_TOP "$ForWhom Any earlier version is replaced, and studies stay where they are."
!define MUI_FINISHPAGE_TEXT "Sequela is in the Start menu. Its start page leads to a ten-minute tutorial."
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Sequela will be removed. Your studies, workbooks and reports will stay where they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_PAGE_CUSTOMFUNCTION_SHOW ShowFinish
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro _HasOption UNUSED OPTION TRUE FALSE
    ClearErrors
    ${GetOptions} $Options ${OPTION} $0
    IfErrors `${FALSE}` `${TRUE}`
!macroend
!define HasOption `"" HasOption`

; Without the rights, it asks Windows for them and starts again, or if silent says by its exit code that it needs them.
!macro ActForAllUsers PROGRAM
    SetShellVarContext all
    UserInfo::GetAccountType
    Pop $0
    ${If} $0 != "Admin"
        ${IfNot} ${Silent}
        ${AndIfNot} ${HasOption} "/Elevated"
            ExecShell runas "${PROGRAM}" "/Elevated $Options"
        ${EndIf}
        SetErrorLevel ${NEEDS_ADMINISTRATOR}
        Quit
    ${EndIf}
!macroend

Function .onInit
    SetRegView 64
    ${GetParameters} $Options
    StrCpy $1 "$LOCALAPPDATA\Programs\Sequela"
    StrCpy $ForWhom "Sequela will be installed for you alone, which needs no administrator."
    ; Deployment tools run as SYSTEM, whose own profile is of use to nobody.
    ${GetFileName} $PROFILE $2
    ${If} $2 == "systemprofile"
    ${OrIf} ${HasOption} "/AllUsers"
        !insertmacro ActForAllUsers $EXEPATH
        StrCpy $1 "$PROGRAMFILES64\Sequela"
        StrCpy $ForWhom "Sequela will be installed for all users of this computer."
    ${EndIf}
    ReadRegStr $Earlier SHCTX "${UNINSTALL_KEY}" InstallLocation
    ; /D= has already set it, unless it named no possible folder, which NSIS passes over in silence.
    ${If} $INSTDIR == ""
        System::Call "kernel32::GetCommandLine() t .r2"
        ClearErrors
        ${GetOptions} $2 "/D=" $3
        ${IfNot} ${Errors}
            MessageBox MB_OK|MB_ICONSTOP "$3 cannot be a folder. Nothing was changed." /SD IDOK
            SetErrorLevel ${NOT_INSTALLED}
            Quit
        ${EndIf}
        StrCpy $INSTDIR $1
        ${IfThen} $Earlier != "" ${|} StrCpy $INSTDIR $Earlier ${|}
    ${EndIf}
FunctionEnd

; Started from here, it would run as the administrator, and offer that account's folders.
Function ShowFinish
    ${If} ${HasOption} "/AllUsers"
        ${NSD_Uncheck} $mui.FinishPage.Run
        ShowWindow $mui.FinishPage.Run ${SW_HIDE}
    ${EndIf}
FunctionEnd

Function un.onInit
    SetRegView 64
    ${GetParameters} $Options
    ReadRegStr $1 HKLM "${UNINSTALL_KEY}" InstallLocation
    ${If} $1 == $INSTDIR
        !insertmacro ActForAllUsers "$INSTDIR\${UNINSTALLER}"
    ${EndIf}
FunctionEnd

!macro Refuse MESSAGE
    MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
    SetErrorLevel ${NOT_INSTALLED}
    Abort "${MESSAGE}"
!macroend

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

; A virus scanner may hold a new file for some seconds.
!macro Move NAME FROM TO
    ${If} $Failed == ""
    ${AndIf} ${FileExists} "${FROM}\${NAME}"
        StrCpy $Failed "${NAME}"
        ${For} $1 1 20
            ClearErrors
            Rename "${FROM}\${NAME}" "${TO}\${NAME}"
            ${IfNot} ${Errors}
                StrCpy $Failed ""
                ${Break}
            ${EndIf}
            Sleep 500
        ${Next}
    ${EndIf}
!macroend

!macro SetAside NAME
    !insertmacro Move "${NAME}" $INSTDIR "${OLD}"
!macroend

!macro PutInPlace NAME
    !insertmacro Move "${NAME}" "${NEW}" $INSTDIR
!macroend

!macro PutBack NAME
    ${IfNot} ${FileExists} "${NEW}\${NAME}"
        Rename "$INSTDIR\${NAME}" "${NEW}\${NAME}"
    ${EndIf}
    Rename "${OLD}\${NAME}" "$INSTDIR\${NAME}"
!macroend

; Each version removes its own files by name, which spares a study among them. _?= makes it finish before it returns.
!macro RemoveVersionIn FOLDER
    ${If} ${FileExists} "${FOLDER}\${UNINSTALLER}"
        ExecWait '"${FOLDER}\${UNINSTALLER}" /S /FilesOnly _?=${FOLDER}'
        Delete "${FOLDER}\${UNINSTALLER}"
    ${EndIf}
    RMDir "${FOLDER}"
!macroend

Function .onInstFailed
    SetOutPath $TEMP
    RMDir /r "${NEW}"
    RMDir "${OLD}"
    RMDir $INSTDIR
FunctionEnd

Section Install
    RMDir /r "${NEW}"
    ClearErrors
    CreateDirectory "${NEW}"
    ${If} ${Errors}
        !insertmacro Refuse "You may not write in $INSTDIR. Choose another folder. Nothing was changed."
    ${EndIf}
    ${If} ${FileExists} "$INSTDIR\_internal"
    ${AndIfNot} ${FileExists} "$INSTDIR\sequela.exe"
    ${AndIfNot} ${FileExists} "$INSTDIR\${UNINSTALLER}"
    ${AndIf} $INSTDIR != $Earlier
        !insertmacro Refuse "$INSTDIR holds another program. Choose another folder. Nothing was changed."
    ${EndIf}
    !insertmacro WaitForSequela $INSTDIR
    ${If} $Earlier != ""
        !insertmacro WaitForSequela $Earlier
    ${EndIf}

    !insertmacro InstallFiles "${NEW}"
    WriteUninstaller "${NEW}\${UNINSTALLER}"
    SetOutPath $TEMP
    DetailPrint "Checking that Sequela runs on this computer. This can take a few minutes."
    ; Listing the examples loads Python and NumPy.
    nsExec::Exec /TIMEOUT=300000 '"${NEW}\sequela.exe" list'
    Pop $0
    ${If} $0 != 0
        !insertmacro Refuse "This computer does not let Sequela run from $INSTDIR, so nothing was changed. \
            Ask IT to allow it, or to install it for all users."
    ${EndIf}

    !insertmacro RemoveVersionIn "${OLD}"
    CreateDirectory "${OLD}"
    !insertmacro ForEachPart SetAside
    !insertmacro ForEachPart PutInPlace
    ${If} $Failed != ""
        !insertmacro ForEachPart PutBack
        !insertmacro Refuse "$INSTDIR\$Failed is in use, so the earlier version was left as it was."
    ${EndIf}
    RMDir "${NEW}"
    !insertmacro RemoveVersionIn "${OLD}"
    ; In case that is this same folder, spelled another way, this version's uninstaller is hidden meanwhile.
    ${If} $Earlier != ""
    ${AndIf} $Earlier != $INSTDIR
        Rename "$INSTDIR\${UNINSTALLER}" "$INSTDIR\~${UNINSTALLER}"
        !insertmacro RemoveVersionIn $Earlier
        Rename "$INSTDIR\~${UNINSTALLER}" "$INSTDIR\${UNINSTALLER}"
    ${EndIf}

    ; A shortcut starts in $OUTDIR, which Windows works out for whoever uses it.
    StrCpy $OUTDIR "%USERPROFILE%"
    CreateDirectory $SMPROGRAMS
    CreateShortcut "$SMPROGRAMS\Sequela.lnk" "${WINDOW}"
    CreateShortcut "${PROMPT}" "$SYSDIR\cmd.exe" '/k set "PATH=$INSTDIR;%PATH%"' "${WINDOW}"

    WriteRegStr SHCTX "${EXTENSION_KEY}" "" "${FILE_TYPE}"
    WriteRegStr SHCTX "${FILE_TYPE_KEY}" "" "Sequela study"
    WriteRegStr SHCTX "${FILE_TYPE_KEY}\DefaultIcon" "" '"${WINDOW}",0'
    WriteRegStr SHCTX "${FILE_TYPE_KEY}\shell\open\command" "" '"${WINDOW}" "%1"'
    !insertmacro AnnounceFileTypes

    WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayName "Sequela"
    WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayIcon "${WINDOW}"
    WriteRegStr SHCTX "${UNINSTALL_KEY}" Publisher "Sequela"
    WriteRegStr SHCTX "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr SHCTX "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr SHCTX "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD SHCTX "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD SHCTX "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro WaitForSequela $INSTDIR
    !insertmacro RemoveFiles
    Delete "$INSTDIR\${UNINSTALLER}"
    ; Without /r, a folder goes only if it is empty.
    RMDir $INSTDIR
    ${IfNot} ${HasOption} "/FilesOnly"
        Delete "$SMPROGRAMS\Sequela.lnk"
        Delete "${PROMPT}"
        ReadRegStr $0 SHCTX "${EXTENSION_KEY}" ""
        ${If} $0 == "${FILE_TYPE}"
            DeleteRegKey SHCTX "${EXTENSION_KEY}"
        ${EndIf}
        DeleteRegKey SHCTX "${FILE_TYPE_KEY}"
        DeleteRegKey SHCTX "${UNINSTALL_KEY}"
        !insertmacro AnnounceFileTypes
    ${EndIf}
    ; This holds only compiled kernels.
    SetShellVarContext current
    RMDir /r "$LOCALAPPDATA\sequela\Cache"
SectionEnd
