#!/bin/sh
# Usage: man_page.sh PROGRAM VERSION OUTPUT
# Writes the manual page from the program's own help, so that the two cannot differ.
set -eu
program=$1 version=$2 output=$3

# shellcheck disable=SC2016 # the backquotes are text
escape() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^[.']/\\\\\\&&/" -e "s/'/\\\\(aq/g" -e 's/`\([^`]*\)`/\\fB\1\\fR/g'
}

# A command's help is a usage line, paragraphs (where indented lines are examples), and a table of options.
command_section() {
    awk -v name="$1" '
        sub(/^Usage: /, "") { print ".SS " name "\n\\fB" $0 "\\fR"; next }
        /^Options:/ { options = 1; next }
        options && /^  \\-/ {
            sub(/^  /, ""); gap = index($0, "  "); text = substr($0, gap); sub(/^ +/, "", text)
            print ".TP\n\\fB" substr($0, 1, gap - 1) "\\fR\n" text; next
        }
        /^$/ { paragraph = 1; next }
        paragraph { print ".PP"; paragraph = 0 }
        /^ / { print ".nf\n" $0 "\n.fi"; next }
        { print }'
}

overview=$("$program" --help)
commands=$(printf '%s\n' "$overview" | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
{
    cat <<END
.TH SHEARWATER 1 "" "shearwater $version" "User Commands"
.nh
.ad l
.SH NAME
shearwater \\- offshore wind climatology
.SH SYNOPSIS
$(printf '%s\n' "$overview" | sed -n 's/^Usage: //p' | escape)
.SH DESCRIPTION
$(printf '%s\n' "$overview" | sed -e 1d -e '/^Commands:/,/^$/d' -e '/^$/d' | escape | sed 'x;s/.*/.PP/;G' | sed 1d)
.SH COMMANDS
END
    for name in $commands; do
        help=$("$program" "$name" --help)
        printf '%s\n' "$help" | escape | command_section "$name"
    done
    cat <<'END'
.SH ENVIRONMENT
.TP
.B OMP_NUM_THREADS
Threads for each rank. Without it, the ranks on a node share its cores.
.SH SEE ALSO
.BR mpirun (1),
.BR ncdump (1).
.PP
Under the installation's prefix, the manual is in share/doc/shearwater, and example jobs and batch scripts are in
share/shearwater.
END
} >"$output.partial"
mv "$output.partial" "$output"
