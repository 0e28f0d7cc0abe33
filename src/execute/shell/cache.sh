# shellcheck shell=sh disable=SC2034,SC2154
# The cache routes. A folder is a task only if it has a source file or is due, so nothing else in the state folder is touched.

urk_send_all() {
  set --
  for u_file in "$u_state"/*; do
    if [ -f "$u_file/source" ] || [ -f "$u_file/pending" ]; then set -- "$@" "${u_file##*/}"; fi
  done
  urk_send_list "$@"
}

urk_send_logs() {
  for u_name; do
    urk_tell log
    [ ! -f "$u_state/$u_name/log" ] || cat "$u_state/$u_name/log" >&8
    urk_end_data
  done
}

# The rename makes each task vanish whole.
urk_clear() {
  for u_name; do
    [ -z "$u_halt" ] || return 0
    { rm -rf "$u_state/.cleared" && mv "$u_state/$u_name" "$u_state/.cleared" && rm -rf "$u_state/.cleared"; } ||
      urk_unwritable
  done
}

urk_move() {
  [ -z "$u_halt" ] || return 0
  [ ! -e "$u_state/$2" ] || urk_trouble "$u_state/$2 is in the way" || return 0
  mv "$u_state/$1" "$u_state/$2" || urk_unwritable
}
