@echo off
rem Runs MH3D from this folder. Needs Java 17 or later, and honours JAVA_HOME and JAVA_OPTS.
setlocal DisableDelayedExpansion
set "MH3D_JAVA="
for %%J in (java.exe) do set "MH3D_JAVA=%%~$PATH:J"
if defined JAVA_HOME set "MH3D_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if not defined MH3D_JAVA goto missing
if not exist "%MH3D_JAVA%" goto missing
set "MH3D_HOME=%~dp0"
set "MH3D_PATH=%~dp0plugins\*;%~dp0ij.jar;%~dp0jars\*"

rem Ours come first, so that JAVA_OPTS wins. Java refuses a second collector.
set "MH3D_FLAGS=-XX:MaxRAMPercentage=75 -XX:-UsePerfData -Xlog:disable -Xlog:all=off"
set MH3D_GIVEN=x %JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS% %_JAVA_OPTIONS%
set "MH3D_GIVEN=%MH3D_GIVEN:"=%"
if "%MH3D_GIVEN:GC=%"=="%MH3D_GIVEN%" set "MH3D_FLAGS=%MH3D_FLAGS% -XX:+UseParallelGC"
if "%~1"=="gui" goto desktop
if "%~1"=="macro" goto desktop

rem Java starts faster from an archive of its classes, which fits one Java and one set of jars. If
rem none can be made, an empty file says so, and Java runs as usual.
for %%F in ("%MH3D_JAVA%") do set "MH3D_KEY=%%~zF-%%~tF"
pushd "%MH3D_HOME%plugins"
for %%F in (MH3D_*.jar) do set "MH3D_KEY=%MH3D_KEY%-%%~zF-%%~tF"
popd
set "MH3D_KEY=%MH3D_KEY:/=%"
set "MH3D_KEY=%MH3D_KEY::=%"
set "MH3D_ARCHIVE=%MH3D_HOME%cache\%MH3D_KEY: =%.jsa"
if exist "%MH3D_ARCHIVE%" goto command
mkdir "%MH3D_HOME%cache" 2>nul
copy /y nul "%MH3D_ARCHIVE%" >nul 2>&1
if not exist "%MH3D_ARCHIVE%" goto command
set "MH3D_PART=%MH3D_ARCHIVE%.%RANDOM%"
rem Java 17 never again compiles a method that was waiting for the compiler when it was archived.
rem With -Xbatch none is waiting.
"%MH3D_JAVA%" %MH3D_FLAGS% "@%MH3D_HOME%java.options" -Xbatch -XX:TieredStopAtLevel=1 ^
  "-XX:ArchiveClassesAtExit=%MH3D_PART%" -cp "%MH3D_PATH%" org.mh3d.cli.Main --warm-up <nul >nul 2>&1
if not errorlevel 1 move /y "%MH3D_PART%" "%MH3D_ARCHIVE%" >nul 2>&1
if exist "%MH3D_PART%" del /f /q "%MH3D_PART%"

:command
set "MH3D_SHARED="
for %%F in ("%MH3D_ARCHIVE%") do if exist "%%~F" if not "%%~zF"=="0" set MH3D_SHARED="-XX:SharedArchiveFile=%%~F"
"%MH3D_JAVA%" %MH3D_FLAGS% "@%MH3D_HOME%java.options" %MH3D_SHARED% %JAVA_OPTS% ^
  -cp "%MH3D_PATH%" org.mh3d.cli.Main %*
exit /b %ERRORLEVEL%

:desktop
"%MH3D_JAVA%" %MH3D_FLAGS% --add-opens=java.base/java.lang=ALL-UNNAMED ^
  "-Dplugins.dir=%MH3D_HOME%." %JAVA_OPTS% -cp "%MH3D_PATH%" org.mh3d.cli.Main %*
exit /b %ERRORLEVEL%

:missing
echo mh3d: Java was not found. Install Java 17 or later, and put it on the PATH or set JAVA_HOME. 1>&2
exit /b 1
