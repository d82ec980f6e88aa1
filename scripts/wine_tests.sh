#!/usr/bin/env bash
# Run the tests with the Windows build of Python, under Wine on Linux x86-64. The arguments go to pytest.
# The first run fills WINE_DIR, by default .wine: Python from conda-forge, and Windows wheels of the dependencies.
set -euo pipefail

cd "$(dirname "$0")/.."
folder=$(realpath -m "${WINE_DIR:-.wine}")
python=${PYTHON:-python3}
version=3.12

if ! command -v wine >/dev/null && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends wine wine64
fi
for program in wine micromamba; do
    command -v $program >/dev/null || { echo "$program is needed: see docs/hosts.md" >&2; exit 2; }
done

# NumPy needs Microsoft's own C runtime, which conda-forge ships. The empty overrides keep Wine from opening windows.
export WINEPREFIX=$folder/prefix WINEDEBUG=-all
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b'
unset PYTHONPATH MIPSOLVE_CACHE

if [ ! -f "$folder/python/ready" ]; then
    mkdir -p "$folder"
    micromamba create -q -y -p "$folder/python" --platform win-64 -c conda-forge python=$version
    rm -f "$folder/python/DLLs/_wmi.pyd" # it crashes Wine 8, and Python does without it
    wine winecfg -v win10
    touch "$folder/python/ready"
fi

# pip reads markers for the system that it runs on, so what only Windows needs is named here.
requirements=$("$python" - <<'END'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
tested = ["compile", "cluster", "cvxpy", "exact", "pulp", "pyomo", "tables"]
print(*project["dependencies"], *(line for name in tested for line in extras[name]), sep="\n")
print("colorama", "highspy", "pytest", "pytest-timeout", "pytest-xdist", sep="\n")
END
)
if [ "$requirements" != "$(cat "$folder/requirements.txt" 2>/dev/null)" ]; then
    echo "$requirements" >"$folder/wanted.txt"
    "$python" -m pip install -q --disable-pip-version-check --upgrade --no-compile --target "$folder/python/Lib/site-packages" \
        --platform win_amd64 --python-version $version --only-binary=:all: -r "$folder/wanted.txt"
    mv "$folder/wanted.txt" "$folder/requirements.txt"
fi

WINEPATH=$(winepath -w "$folder/python/Library/bin")
export WINEPATH
if [ -n "${MIPSOLVE_SHARED:-}" ]; then
    MIPSOLVE_SHARED=$(winepath -w "$MIPSOLVE_SHARED")
fi

# Python cannot open Wine's standard streams when they are plain files, so they are pipes.
windows_python() { true | wine "$folder/python/python.exe" "$@" 2>&1 | cat; }

windows_python -m mipsolve compile
windows_python -m pytest -q -rsfE --timeout 600 -p no:cacheprovider "$@"
