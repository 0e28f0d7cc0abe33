# shellcheck shell=sh disable=SC2034,SC2154
# Each run that wants the host writes a file named after its process, and has the lock if it then sees no other live
# one. A dead run's file can be removed by anybody, so there is no race over taking a stale lock.
# The file's first line says who holds it; each later line is the process of a step.

# The arguments: who asks, and how many seconds to wait.
urk_lock() {
  [ -z "$u_lock$u_halt" ] || return 0
  # shellcheck disable=SC2174
  [ -d "$u_state" ] || (umask 022 && mkdir -p -m 700 "$u_state") || urk_unwritable || return 0
  u_mine=$u_state/.lock.${u_boot}_${u_worker}_$u_worker_start
  urk_clock
  u_deadline=$((u_clock + $2)) u_round=0
  while urk_going; do
    if ! urk_find_holder; then
      if ! printf '%s\n' "$1" >"$u_mine"; then
        rm -f "$u_mine"
        urk_unwritable
        return 0
      fi
      if ! urk_find_holder; then
        u_lock=$u_mine
        [ "$u_format" ] || [ -s "$u_state/.format" ] || echo 1 >"$u_state/.format" || urk_unwritable
        return 0
      fi
      rm -f "$u_mine"
    fi
    urk_clock
    u_round=$((u_round + 1))
    if [ "$u_round" -gt 2 ] && [ "$u_clock" -ge "$u_deadline" ]; then
      urk_trouble "this host is locked by $u_holder. Try again later, or wait longer with --lock-wait"
      return 0
    fi
    [ "$u_round" != 2 ] || urk_tell waiting "$u_holder"
    # Two runs that backed off together must not come back together.
    sleep "0.$((10 + u_worker * u_round % 19))" 2>/dev/null || sleep "$((1 + u_worker % 2))"
  done
}

urk_unlock() {
  [ -z "$u_lock" ] || rm -f "$u_lock"
  u_lock=
  urk_tell unlocked
}

# A dry run takes no lock, but what it sees may be another run's half-done work.
urk_mention_holder() {
  [ -z "$u_halt" ] || return 0
  u_mine=$u_lock
  if urk_find_holder read-only; then urk_tell busy "$u_holder"; fi
}

# Sets u_holder if another run is alive, and removes the files of dead ones.
urk_find_holder() {
  for u_file in "$u_state"/.lock.*_*_*; do
    if [ "$u_file" = "$u_mine" ] || [ ! -f "$u_file" ]; then continue; fi
    if urk_holds "$u_file"; then return 0; fi
    [ "${1-}" ] || rm -f "$u_file"
  done
  return 1
}

urk_holds() {
  u_name=${1##*/.lock.}
  [ "${u_name%%_*}" = "$u_boot" ] || return 1
  u_name=${u_name#*_} u_holder=''
  read -r u_holder 2>/dev/null <"$1"
  u_holder=${u_holder:-another run}
  if urk_alive "${u_name%_*}" "${u_name#*_}"; then return 0; fi
  u_last=$(tail -n 1 "$1" 2>/dev/null)
  case $u_last in '' | *[!0-9\ ]*) return 1 ;; esac
  u_holder="a step that is still running (process ${u_last% *}) for $u_holder"
  urk_alive "${u_last% *}" "${u_last#* }"
}

urk_clock() {
  IFS=. read -r u_clock u_rest </proc/uptime
}
