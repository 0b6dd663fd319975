@echo off
rem Runs MH3D from this folder. Needs Java 17 or later, and honours JAVA_HOME and JAVA_OPTS.
setlocal
set "MH3D_JAVA=java"
if defined JAVA_HOME set "MH3D_JAVA=%JAVA_HOME%\bin\java"
"%MH3D_JAVA%" -XX:MaxRAMPercentage=75 --add-opens=java.base/java.lang=ALL-UNNAMED ^
  "-Dplugins.dir=%~dp0." %JAVA_OPTS% -cp "%~dp0plugins\*;%~dp0ij.jar;%~dp0jars\*" org.mh3d.cli.Main %*
exit /b %ERRORLEVEL%
