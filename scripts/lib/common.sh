# shellcheck shell=bash disable=SC2034
# What the shell scripts share. They keep to bash 3.2, which is what macOS has.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
deps=$root/.deps
build=$root/build
jobs=${INGOT_JOBS:-$(getconf _NPROCESSORS_ONLN)}

on_mac() { [[ $(uname) == Darwin ]]; }

step() { printf '\n==> [%d:%02d] %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*"; }

fail() {
    printf '%s: %s\n' "$(basename "$0")" "$*" >&2
    exit 1
}

# Prints the comment at the top of the running script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# Runs a command and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        printf '%s\n' "$output" >&2
        return 1
    }
}

# The quickest way to make a build that is never edited: each folder as one unit, on precompiled headers.
build_once=(-DINGOT_UNITY_SIZE=100 -DINGOT_PRECOMPILE_HEADERS=ON)

# Lets checkouts in different folders share compiled objects.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1

configure() {
    local preset=linux
    if on_mac; then preset=macos; fi
    [[ -f $build/build.ninja ]] || (cd "$root" && cmake --preset "$preset")
}

build_targets() {
    step "Building $*"
    configure
    ninja -C "$build" -j "$jobs" "$@"
}
