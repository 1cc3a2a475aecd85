@echo off
rem Installs crankwatch from this folder, with no network.
for /f "usebackq delims=" %%L in ("%~dp0pythons.txt") do set "PYTHONS=%%L"
set "RUN=python"
for %%V in (%PYTHONS%) do py -%%V -c "" >nul 2>&1 && set "RUN=py -%%V"
%RUN% -c "" >nul 2>&1
if errorlevel 1 (
    echo Python is not installed. Install one of these, 64-bit, and try again: %PYTHONS%
) else (
    %RUN% "%~dp0install.py" %*
)
pause
