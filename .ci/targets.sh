# Sourced by the checks that build for other platforms.

# Adds Rust targets. If that fails, so does the check: it must not pass without having run.
# With RUNSLICE_SKIP_MISSING_TARGETS=1 this returns 1 instead, and the caller leaves that part out.
add_targets() {
    timeout 600 rustup target add "$@" && return
    if [[ ${RUNSLICE_SKIP_MISSING_TARGETS:-} == 1 ]]; then
        echo "Skipped, as RUNSLICE_SKIP_MISSING_TARGETS asks: the checks for $*." >&2
        return 1
    fi
    echo "Cannot add $*. Set RUNSLICE_SKIP_MISSING_TARGETS=1 to go on without those checks." >&2
    exit 1
}
