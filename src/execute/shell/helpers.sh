# shellcheck shell=sh disable=SC2034,SC2154
# What every kind's shell may use, in the runner and in isolated steps.

nl='
'

fail() {
  printf '%s\n' "$*" >&2
  exit 1
}

# The status is the only way from a step's own shell to the runner.
u_unchanged_status=213

fail_unchanged() {
  [ -z "${u_has_changed-}" ] || fail "$@"
  printf '%s\n' "$*" >&2
  exit "$u_unchanged_status"
}

note_change() {
  u_has_changed=1
}

# Outside the runner's own shell, the controller lifts the line out of the step's output.
warn_user() {
  case ${u_checking-} in
    '') printf '\037urk: warning: %s\n' "$*" >&2 ;;
    aloud) urk_warn "$*" ;;
  esac
}

planning() {
  [ "$u_dry" ]
}

# Runs a command with the text $1 and a newline as its input. dash and ash make a pipe of a here-document, without the
# two forks of a pipeline; other shells may put it in a file.
feed() {
  u_fed=$1
  shift
  if [ "${BASH_VERSION-}${KSH_VERSION-}${ZSH_VERSION-}" ]; then
    printf '%s\n' "$u_fed" | "$@"
  else
    "$@" <<END
$u_fed
END
  fi
}

# Copies exactly $1 times $2 bytes. `head -c` will not do: BusyBox's reads ahead.
urk_exec_dd() {
  [ -z "$u_dd" ] || exec dd bs="$1" count="$2" iflag=fullblock status=none
  exec dd bs=1 count="$(($1 * $2))" 2>/dev/null
}

urk_take() {
  if [ "$1" -gt 1048576 ]; then
    (urk_exec_dd 65536 "$(($1 / 65536))") || return
    set -- "$(($1 % 65536))"
  fi
  [ "$1" = 0 ] || (urk_exec_dd "$1" 1)
}
