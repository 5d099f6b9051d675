; An installer for the bundle, for Inno Setup 6.3 or later. On Windows, in a clone:
;   python packaging\run.py bundle
;   iscc /DVersion=1.1.0 packaging\windows\relgui.iss

#ifndef Version
  #error Give the version that "relgui --version" prints: iscc /DVersion=...
#endif

[Setup]
AppId=relgui
AppName=relgui
AppVersion={#Version}
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=relgui-{#Version}-setup
DefaultDirName={autopf}\relgui
DisableProgramGroupPage=yes
; Students and engineers often have no administrator's rights.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=LICENSE
UninstallDisplayIcon={app}\relguiw.exe
SolidCompression=yes

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "ru"; MessagesFile: "compiler:Languages\Russian.isl"

[InstallDelete]
; An older version's libraries must not be mixed with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\relgui\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\relgui"; Filename: "{app}\relguiw.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.rbd"; ValueType: string; ValueData: "relgui.project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\relgui.project"; ValueType: string; ValueData: "relgui"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\relgui.project\DefaultIcon"; ValueType: string; ValueData: "{app}\relguiw.exe,0"
Root: HKA; Subkey: "Software\Classes\relgui.project\shell\open\command"; ValueType: string; ValueData: """{app}\relguiw.exe"" ""%1"""

[Run]
Filename: "{app}\relguiw.exe"; Description: "{cm:LaunchProgram,relgui}"; Flags: nowait postinstall skipifsilent
