#!/usr/bin/env bash
# Makes a Rust toolchain with the wasm32 target from Debian 12's packages: scripts/wasm-toolchain.sh PREFIX
#
# Debian has a current compiler, rustc-web, but no wasm32 standard library to go with it, so that is compiled from
# its source. The packages are only unpacked into PREFIX, and any other toolchain stays as it is.
set -euo pipefail
# shellcheck source=scripts/system.sh
source "$(dirname "$0")/system.sh"

prefix=$(realpath -m "${1:?usage: scripts/wasm-toolchain.sh PREFIX}")
target=wasm32-unknown-unknown
[[ -e $prefix/ready ]] && exit

scratch=$(mktemp -d)
# Half a toolchain must not stay on PATH, where it would hide the user's own.
trap 'rm -rf "$scratch"; [[ -e $prefix/ready ]] || rm -rf "${prefix:?}/bin"' EXIT
cd "$scratch"

# The full name of the dependency of $1 that starts with $2; these names hold version numbers.
versioned() { apt-cache depends "$1" | sed -n "s/^ *Depends: \($2.*\)/\1/p"; }

unpack_compiler() {
    local runtime llvm linker
    refresh_system
    runtime=$(versioned libstd-rust-web-dev libstd-rust-web-)
    llvm=$(versioned "$runtime" libllvm)
    linker=lld-${llvm#libllvm}
    install_system "the libraries that rustc-web needs" "$llvm" "$linker" "$(versioned cargo-web libgit2)"
    apt-get download -qq -o APT::Sandbox::User=root \
        rustc-web cargo-web rust-web-clippy rustfmt-web rust-web-src libstd-rust-web-dev "$runtime"
    mkdir -p "$prefix/bin"
    for package in ./*.deb; do dpkg --extract "$package" "$prefix"; done
    for tool in cargo cargo-clippy cargo-fmt clippy-driver rustc rustdoc rustfmt; do
        # shellcheck disable=SC2016 # The launcher expands these itself.
        printf '#!/bin/sh\nLD_LIBRARY_PATH="%s${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" exec "%s" "$@"\n' \
            "$prefix/usr/lib/$(cc -print-multiarch)" "$prefix/usr/bin/$tool" >"$prefix/bin/$tool"
        chmod +x "$prefix/bin/$tool"
    done
    local helpers
    helpers=$prefix/usr/lib/rustlib/$("$prefix/bin/rustc" --print host-tuple)/bin
    mkdir -p "$helpers"
    ln -sf "/usr/bin/$linker" "$helpers/rust-lld"
}

build_standard_library() {
    cp -r "$prefix"/usr/src/rustc-*/library .
    cd library
    PATH=$prefix/bin:$PATH RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes -Cpanic=abort" \
        "$prefix/bin/cargo" build --quiet --release --package sysroot --features compiler-builtins-mem \
        --target "$target" --target-dir "$scratch/built"
    install -D -m 644 -t "$prefix/usr/lib/rustlib/$target/lib" "$scratch/built/$target"/release/deps/*.{rlib,rmeta}
}

unpack_compiler
build_standard_library
touch "$prefix/ready"
