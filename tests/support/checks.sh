# shellcheck shell=bash
# What the test scripts outside the default suite share.
# shellcheck source=jobs/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/../../jobs/common.sh"

# check WHAT COMMAND...
check() {
    "${@:2}" || die "FAILED: $1"
    echo "ok: $1"
}

# Every variable of a result to the last bit, without the attributes that say how it ran.
values() {
    ncdump -p 9,17 "$1" | sed -n '/^data:/,$p'
}

same_values() {
    [[ -s $1 && -s $2 ]] && ncdump -h "$1" >/dev/null && cmp <(values "$1") <(values "$2")
}
