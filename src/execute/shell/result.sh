# shellcheck shell=sh disable=SC2034,SC2154
# Registered results. A command prints to the files `output.*` of its task, from which its result is copied.

urk_stores_result() {
  [ "$u_register" ] && [ "$u_nature$u_mode" = commandapply ]
}

# For a result that is not stored.
urk_run_for_result() {
  urk_tell result "$u_id"
  u_printed=$(
    urk_run 2>&1 >&8
    printf ' %s' "$?"
  )
  u_status=${u_printed##* }
  printf '%s' "$u_nonce" "${u_printed% *}" "$u_nonce" "$u_status" "$u_nonce" >&8
}

# Takes a delegate's output. The arguments: stdout and stderr, as formats for printf.
urk_store_result() {
  # shellcheck disable=SC2059
  { printf "$1" >"$u_dir/output.stdout" && printf "$2" >"$u_dir/output.stderr"; } || urk_unwritable
}

# Sets u_result to where the result is. It is a copy, since a daemon may go on writing to the files that it inherited.
urk_keep_result() {
  # The marker is back, and the earlier result belongs to it.
  u_result=$u_dir/output
  [ -z "$u_untouched" ] || return 0
  u_result=$u_stored
  for u_part in stdout stderr; do
    if [ -s "$u_dir/output.$u_part" ]; then cat "$u_dir/output.$u_part"; fi 2>/dev/null >"$u_result.$u_part" ||
      mv -f "$u_dir/output.$u_part" "$u_result.$u_part" || urk_unwritable
  done
  echo "$u_status" >"$u_result.status" || urk_unwritable
}

urk_drop_output() {
  [ ! -e "$u_dir/output.stdout" ] || rm -f "$u_dir/output.stdout" "$u_dir/output.stderr"
}

urk_recall_result() {
  [ "$u_register" ] && [ -e "$u_stored.done" ] && [ -e "$u_stored.status" ] && urk_send_result "$u_stored"
}

urk_send_result() {
  urk_tell result "$u_id"
  for u_part in stdout stderr status; do
    cat "$1.$u_part" >&8 2>/dev/null
    urk_end_data
  done
}
