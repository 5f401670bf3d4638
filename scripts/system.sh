# shellcheck shell=bash
# What the set-up scripts share: messages, and the system's package manager.

say() { printf 'kanen: %s\n' "$*" >&2; }
has() { command -v "$1" >/dev/null; }

fail() {
    say "$@"
    exit 1
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        has sudo || fail "Run this as root, then try again: $*"
        say "Running: sudo $*"
        sudo "$@"
    fi
}

refresh_system() {
    [[ -n ${KANEN_APT_REFRESHED:-} ]] || { as_root apt-get update -qq && export KANEN_APT_REFRESHED=1; }
}

# install_system WHAT PACKAGE...: installs Debian packages, or elsewhere tells the user what to install.
install_system() {
    local what=$1
    shift
    has apt-get || fail "Install $what. Then try again."
    say "Installing $*."
    refresh_system
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null ||
        fail "That failed. Install $what. Then try again."
}
