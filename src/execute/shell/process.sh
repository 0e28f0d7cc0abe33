# shellcheck shell=sh disable=SC2034,SC2154
# Starting, timing and ending the processes of steps.

# Sets u_pid and u_start for process $1; fails if it is dead.
urk_inspect() {
  read -r u_stat 2>/dev/null <"/proc/$1/stat" || return
  u_pid=${u_stat%% *}
  # shellcheck disable=SC2086
  set -- ${u_stat##*) }
  u_start=${20}
  [ "$1" != Z ]
}

# `$$` will not do: in a subshell it is still the parent's.
urk_identify() {
  urk_inspect self
}

urk_alive() {
  urk_inspect "$1" && [ "$u_start" = "$2" ]
}

# Runs first in a step's own process: from here on, the lock is held until this process is dead too.
urk_launch() {
  urk_identify
  if [ "$u_lock" ]; then
    printf '%s %s\n' "$u_pid" "$u_start" >>"$u_lock" || exit 125
    [ -e "/proc/$u_worker/fd/0" ] || exit 125
  fi
  urk_tell pid "$u_pid"
}

urk_run_inline() {
  (
    urk_launch
    [ "$u_wanted" ] || exec 7>&- 8>&- 9<&-
    umask "$u_umask"
    set -e
    eval "$u_setup"
    eval "$1"
  )
}

# Runs the code $1 in a new shell and session. It travels through a pipe, so it is in no file and no argument list.
# Content comes on descriptor 9.
urk_run_isolated() {
  u_program=
  for u_name in $u_libraries; do eval "u_program=\$u_program\$u_library_$u_name\$nl"; done
  for u_name in $u_observed; do
    eval "urk_quote \"\$$u_name\""
    u_program="$u_program$u_name=$u_quoted$nl"
  done
  [ -z "$u_libraries" ] || u_program="${u_program}u_dd=$u_dd u_dry=$u_dry$nl"
  [ -z "$u_as" ] || u_program="${u_program}cd 2>/dev/null || cd /$nl"
  u_program="$u_program{ exec </dev/null; $u_restore; set -e; $u_setup$nl$1${nl}exit; }"
  if [ -z "$u_timeout" ]; then
    feed "$u_program" urk_fork_shell
    return
  fi
  # The subshell outlives a killed worker, and so still calls the timer off.
  (urk_run_timed)
}

urk_run_timed() {
  # A background job starts with SIGINT and SIGQUIT ignored, and would hand that down to the step.
  if env --default-signal=INT true 2>/dev/null; then set -- env --default-signal=INT,QUIT; else set --; fi
  printf '%s\n' "$u_program" | urk_exec_shell "$@" &
  u_child=$!
  urk_timer >/dev/null 2>&1 8>&- 9<&- &
  u_timer=$!
  wait "$u_child"
  set -- "$?"
  kill "$u_timer" 2>/dev/null
  wait "$u_timer" 2>/dev/null
  [ "$?" != 124 ] || return 124
  return "$1"
}

urk_fork_shell() {
  (urk_exec_shell)
}

urk_exec_shell() {
  urk_launch
  [ -z "$u_setsid" ] || set -- "$@" setsid
  if [ -z "$u_as" ]; then
    set -- "$@" sh
  else
    urk_check_account
    urk_leave_session
    # The pipe is root's, and the account could not open it as /dev/stdout.
    [ ! -p /proc/self/fd/2 ] || chmod 666 /proc/self/fd/2
    if command -v runuser >/dev/null; then
      set -- "$@" runuser -u "$u_as" -- sh
    else
      set -- "$@" su -s /bin/sh -- "$u_as"
    fi
  fi
  [ "$u_wanted" ] || exec 9<&-
  # Left to read its script from standard input by itself, bash crashes on any later `3<&0`.
  # shellcheck disable=SC2016,SC3028
  [ -z "${BASH_VERSION-}" ] || set -- "$@" -c 'eval "$(cat)"'
  exec "$@" 7>&- 8>&-
}

# The login's folders and bus are closed to another account, which gets its own runtime folder if it has one.
urk_leave_session() {
  unset XDG_RUNTIME_DIR XDG_SESSION_ID XDG_CONFIG_HOME XDG_CACHE_HOME XDG_DATA_HOME XDG_STATE_HOME DBUS_SESSION_BUS_ADDRESS MAIL
  u_runtime=/run/user/$(id -u "$u_as")
  [ ! -d "$u_runtime" ] || export XDG_RUNTIME_DIR="$u_runtime"
}

urk_check_account() {
  id -u "$u_as" >/dev/null 2>&1 || fail "as: there is no account \"$u_as\" on this host"
  [ "$(id -u)" = 0 ] || fail "as: only root can act as \"$u_as\", and sudo is off"
}

urk_timer() {
  urk_guard_nap
  urk_inspect "$u_child" || exit 0
  u_child_start=$u_start
  urk_nap "$u_timeout"
  trap '' TERM PIPE
  urk_alive "$u_child" "$u_child_start" || exit 0
  urk_tell timeout
  urk_end_group "$u_child"
  exit 124
}

# Makes SIGTERM end this process together with its `urk_nap`. Until the first one, `$!` is somebody else.
urk_guard_nap() {
  u_napped=$!
  trap '[ "$!" = "$u_napped" ] || kill -KILL "$!"; exit 0' TERM
}

# Sleeps, and fails if a signal cut that short. SIGKILL, since a child that is not yet `sleep` would lose SIGTERM.
urk_nap() {
  sleep "$1" &
  wait "$!"
  [ "$?" -gt 128 ] || return 0
  kill -KILL "$!"
  return 1
}

# Asks the process group of $1, or else that process, to end, and kills what is left after about three seconds.
urk_end_group() {
  if kill -TERM "-$1"; then u_doomed=-$1; else
    u_doomed=$1
    kill "$1" || return 0
  fi
  for u_nap in 0.05 0.05 0.1 0.3 0.5 1 1; do
    sleep "$u_nap" || sleep 1
    kill -0 "$u_doomed" || return 0
  done
  kill -KILL "$u_doomed"
}
