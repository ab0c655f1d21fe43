# Installs the mimo.exe beside this script as a Windows service with an account of its own. See docs/deployment.md.
#Requires -RunAsAdministrator
param(
  [Parameter(Mandatory)] [string] $Config,
  [string] $Name = 'mimo'
)
$ErrorActionPreference = 'Stop'

function Invoke-Checked {
  $program, $arguments = $args
  & $program @arguments
  if ($LASTEXITCODE -ne 0) { throw "$program failed with exit status $LASTEXITCODE." }
}

$mimo = Join-Path $PSScriptRoot 'mimo.exe'
$Config = (Resolve-Path $Config).Path
$account = "NT SERVICE\$Name"

Invoke-Checked $mimo check $Config
New-Service -Name $Name -DisplayName 'MimoRuntime soft PLC' -StartupType Automatic -BinaryPathName "`"$mimo`" run `"$Config`"" | Out-Null
Invoke-Checked sc.exe config $Name obj= $account
Invoke-Checked sc.exe failure $Name reset= 60 actions= restart/1000/restart/1000/restart/5000
Invoke-Checked sc.exe failureflag $Name 1

# Whoever can write to the data folder can command the plant, so only the service, the system and administrators may.
Invoke-Checked icacls.exe (Split-Path $Config) /inheritance:r /grant "${account}:(OI)(CI)M" '*S-1-5-18:(OI)(CI)F' '*S-1-5-32-544:(OI)(CI)F'
Start-Service $Name
