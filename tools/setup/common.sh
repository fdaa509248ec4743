# shellcheck shell=bash
# Sourced by the scripts in tools/: installs what is missing, and builds. Leaves the shell in the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1

cache="${FOURSPLIT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/foursplit}"

build_packages=(g++ make cmake pkg-config dpkg-dev file libarmadillo-dev libopenblas-dev liblapack-dev liblapacke-dev
  libboost-program-options-dev libboost-iostreams-dev libboost-test-dev
  libfmt-dev nlohmann-json3-dev libfast-float-dev libeigen3-dev libzip-dev libarchive-dev libutf8proc-dev)

# shellcheck disable=SC2034
python_packages=(python3-dev pybind11-dev python3-numpy python3-scipy python3-sklearn python3-pandas python3-pytest)
# shellcheck disable=SC2034
with_python=(-DFOURSPLIT_PYTHON_PACKAGE=ON -DPython_EXECUTABLE=/usr/bin/python3)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Without Debian's package tools, make sure that these are installed: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# install_environment NAME PACKAGE...: a conda-forge environment in $cache/NAME, outside the checkout.
install_environment() {
  local folder="$cache/$1" installer
  shift
  [[ -f $folder/complete && $(<"$folder/complete") == "$*" ]] && return
  if ! installer=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "This needs micromamba, mamba or conda on PATH, to install from conda-forge: $*" >&2
    return 1
  fi
  echo "Installing $* from conda-forge" >&2
  rm -rf "$folder"
  "$installer" create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$@"
  echo "$*" >"$folder/complete"
}

# configure [CMAKE OPTION...]
# shellcheck disable=SC2120
configure() {
  install_packages "${build_packages[@]}"
  cmake -S . -B build --log-level=WARNING "$@" >/dev/null
}

# build TARGET...
build() {
  cmake --build build --parallel "$(nproc)" --target "$@"
}
