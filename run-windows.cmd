@echo off
rem Double-click this to open the dashboard, or give it a command: run-windows growth fish.csv
setlocal
rem Windows' variables ignore case, and PYTHON is the user's own, which the set-up reads.
set "launcher=py -3"
%launcher% -c "" >nul 2>&1 || set "launcher=python"
if defined PYTHON set launcher="%PYTHON%"
%launcher% -c "" >nul 2>&1 || goto no_python
%launcher% "%~dp0scripts\setup_windows.py" || goto failed
"%~dp0.venv\Scripts\catchlight.exe" %* || goto failed
exit /b 0

:no_python
echo catchlight: Python 3.11 or newer is needed. Install it with the "Windows installer (64-bit)" from python.org. 1>&2

:failed
set "status=%errorlevel%"
rem After a double-click, the window would close before the message could be read.
if "%~1"=="" pause
exit /b %status%
