# shellcheck shell=bash
# Completes ludus's commands, options, presets and games, and otherwise file names.
_ludus() {
  mapfile -t COMPREPLY < <("$1" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _ludus ludus
