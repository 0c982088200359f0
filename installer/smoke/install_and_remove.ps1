# Installs Sequela for this user, runs it and removes it. Use it only where Sequela is not already installed.
param([Parameter(Mandatory)] [string] $Installer)
$ErrorActionPreference = "Stop"

function Confirm-That([bool] $Condition, [string] $Claim) {
    if (-not $Condition) { throw "Not so: $Claim" }
    Write-Output "ok      $Claim"
}

function Install-Sequela {
    (Start-Process $Installer -ArgumentList "/S" -Wait -PassThru).ExitCode
}

$folder = Join-Path $env:LOCALAPPDATA "Programs\Sequela"
$shortcut = Join-Path ([Environment]::GetFolderPath("Programs")) "Sequela.lnk"
$opener = "HKCU:\Software\Classes\Sequela.Study\shell\open\command"
$study = Join-Path $folder "my study.sequela"
Confirm-That (-not (Test-Path $folder)) "Sequela is not installed yet"

# A folder stands where a program must go.
New-Item -ItemType Directory "$folder\sequela.exe" | Out-Null
Confirm-That ((Install-Sequela) -ne 0) "an installation that cannot write a file fails"
Remove-Item -Recurse $folder

Confirm-That ((Install-Sequela) -eq 0) "it installs"
Confirm-That (Test-Path $shortcut) "the Start menu has Sequela"
Confirm-That ((Get-Item $opener).GetValue("") -eq "`"$folder\sequela-window.exe`" `"%1`"") "studies open in the window"
& "$folder\sequela.exe" export diabetes-2017 -o $study
Confirm-That ($LASTEXITCODE -eq 0) "the installed program saves a study"

Confirm-That ((Install-Sequela) -eq 0) "it installs over itself"
& "$folder\sequela.exe" run $study
Confirm-That ($LASTEXITCODE -eq 0) "the study runs after an upgrade"

# -Wait also waits for the copy of itself that the uninstaller starts.
Start-Process "$folder\uninstall.exe" -ArgumentList "/S" -Wait
Confirm-That (((Get-ChildItem $folder).Name -join ",") -eq "my study.sequela") "only the study is left"
Confirm-That (-not (Test-Path $shortcut) -and -not (Test-Path $opener)) "the shortcut and the file type are gone"
