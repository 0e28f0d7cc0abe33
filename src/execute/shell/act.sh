# shellcheck shell=sh disable=SC2034,SC2154
# Runs the steps that `urk_decide` found due, and records them.

urk_step() {
  urk_decide "$1"
  [ "$u_why" ] || return 0
  if [ "$u_nature" = query ]; then
    urk_query
  elif [ "$u_dry" ]; then
    urk_predict
  else
    urk_start || return 0
    urk_try
    urk_finish
  fi
}

# Adjacent steps that can act as one are each gathered, and then transacted.
urk_gather() {
  urk_decide "$1"
  [ "$u_why" ] || return 0
  if [ "$u_dry" ]; then
    urk_predict
  elif urk_start; then
    u_members="$u_members $1" u_items="$u_items $u_item"
  fi
}

urk_transact() {
  # shellcheck disable=SC2086
  set -- $u_members
  u_members=
  if [ $# != 0 ] && [ "${u_halt:-stopped}" = stopped ]; then
    urk_load "$1"
    u_action="$u_action$u_items" u_observed=''
    urk_try
    for u_member; do
      urk_load "$u_member"
      urk_finish
    done
  fi
  u_items=
}

urk_predict() {
  [ "$u_rerun" = always ] || u_pending=1
  [ "$u_nature" != resource ] || eval "u_planned_$u_hash=1"
  eval "$u_preview"
  urk_tell due "$u_id" "$u_why" "$u_drifts"
}

urk_query() {
  if [ "$u_mode" = adopt ] && [ -z "$u_register" ]; then return 0; fi
  urk_tell start "$u_id" "$u_why"
  urk_try
  if [ "$u_succeeded" ]; then
    urk_tell end "$u_id" ok "$u_status"
  elif [ "$u_recall" ] || { [ "$u_pending" ] && [ "$u_mode$u_assertion" != check1 ]; }; then
    urk_tell end "$u_id" pending "$u_status"
  else
    urk_tell end "$u_id" failed "$u_status"
    [ "$u_mode" = check ] || u_halt=failed
  fi
}

urk_start() {
  u_acted=1
  if [ "$u_cached" ]; then
    # Only a marker that survives breaks can still be here.
    [ ! -e "$u_dir/$u_hash.done" ] || rm -f "$u_dir/$u_hash.done" || urk_unwritable || return
    [ "$u_nature" != command ] || urk_note_start || return
  fi
  if urk_stores_result; then urk_make_folder "$u_dir" "$u_source" || return; fi
  urk_tell start "$u_id" "$u_why" "$u_drifts"
}

# A full disk leaves an empty note, which must not pass for an attempt.
urk_note_start() {
  set -- "$u_dir/$u_hash.started"
  if [ -e "$1" ]; then set -- "$1" earlier; fi
  if printf '%s %s\n' "$u_now" "$u_note" >"$1"; then return 0; fi
  [ "${2-}" ] || rm -f "$1"
  urk_unwritable
}

urk_finish() {
  urk_distrust
  [ "$u_nature" != command ] || u_commands=$((u_commands + 1))
  if urk_stores_result; then echo "$u_status" >"$u_dir/$u_hash.status" || urk_unwritable; fi
  u_recorded=
  if [ "$u_succeeded" ] && [ "$u_halt" != trouble ] && urk_record; then u_recorded=1; fi
  # Only after the record: a long result waits for the link, which may be dead.
  if urk_stores_result; then urk_send_result; fi
  if [ "$u_recorded" ]; then
    urk_tell end "$u_id" changed "$u_status"
    if [ "$u_reboot" ]; then
      u_halt=reboot
      sync
    fi
    return 0
  fi
  if [ "$u_cached" ] && [ "$u_nature" = command ]; then echo failed 2>/dev/null >>"$u_dir/$u_hash.started"; fi
  urk_tell end "$u_id" failed "$u_status"
  [ "$u_halt" = trouble ] || u_halt=failed
}

urk_record() {
  [ "$u_cached" ] || return 0
  if [ "$u_nature" = command ]; then
    # A rename needs no room, so a command that filled the disk is still recorded.
    mv -f "$u_dir/$u_hash.started" "$u_dir/$u_hash.done" || urk_unwritable || return
  else
    urk_mark || return
  fi
  urk_keep "$u_hash"
}

# Sets u_status and u_succeeded.
urk_try() {
  u_try=0
  while :; do
    urk_attempt
    u_succeeded=1
    case " $u_ok " in *" $u_status "*) return 0 ;; esac
    u_succeeded=
    [ "$u_try" -lt "$u_retries" ] && urk_going || return 0
    u_try=$((u_try + 1))
    urk_tell retry "$u_id" "$u_try" "$u_status"
    [ "$u_delay" = 0 ] || (urk_launch && exec sleep "$u_delay" 7>&- 8>&- 9<&-)
    urk_going || return 0
    urk_distrust
    eval "$u_observe"
  done
}

urk_attempt() {
  if [ "$u_remote" ]; then
    urk_ask remote-act "$u_id"
  elif [ "$u_collect" ]; then
    urk_tell collect "$u_id"
    urk_run >&8
    u_status=$?
    urk_end_data
    urk_ask collected "$u_id" "$u_status"
  elif urk_stores_result; then
    urk_run >"$u_dir/$u_hash.stdout" 2>"$u_dir/$u_hash.stderr"
    u_status=$?
  elif [ "$u_register" ]; then
    urk_tell result "$u_id"
    u_printed=$(
      urk_run 2>&1 >&8
      printf ' %s' "$?"
    )
    u_status=${u_printed##* }
    printf '%s' "$u_nonce" "${u_printed% *}" "$u_nonce" "$u_status" "$u_nonce" >&8
  else
    urk_run
    u_status=$?
  fi
}

urk_run() {
  if [ -z "$u_isolate" ]; then
    urk_run_inline "$u_action"
  elif urk_wants_content; then
    urk_forward | urk_run_isolated "$u_action" 9<&0
  else
    urk_run_isolated "$u_action" 9</dev/null
  fi
}

urk_stores_result() {
  [ "$u_register" ] && [ "$u_nature$u_mode" = commandapply ]
}

urk_send_result() {
  urk_tell result "$u_id"
  for u_part in stdout stderr status; do
    cat "$u_dir/$u_hash.$u_part" >&8 2>/dev/null
    urk_end_data
  done
}

# Keeps a delegate's result here. The arguments: stdout and stderr, as formats for printf.
urk_store_result() {
  # shellcheck disable=SC2059
  { printf "$1" >"$u_dir/$u_hash.stdout" && printf "$2" >"$u_dir/$u_hash.stderr"; } || urk_unwritable
}
