# shellcheck shell=sh disable=SC2034,SC2154
# Runs the steps that `urk_decide` found due, and records them.

urk_step() {
  [ "$u_hook" ] || u_undo=
  urk_decide "$1"
  [ "$u_why" ] || return 0
  if [ "$u_nature" = query ]; then
    urk_query
  elif [ "$u_dry" ]; then
    urk_predict
  else
    urk_start || return 0
    urk_act
    urk_finish
  fi
}

# Adjacent steps that can act as one are each gathered, and then transacted.
urk_gather() {
  [ "$u_hook$u_members" ] || u_undo=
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
    urk_act
    u_batch_succeeded=$u_succeeded u_batch_status=$u_status
    for u_member; do
      urk_load "$u_member"
      u_stored=$u_dir/$u_hash u_label=${u_note#* * } u_succeeded=$u_batch_succeeded u_status=$u_batch_status
      urk_finish
    done
  fi
  u_items=
}

urk_query() {
  if [ "$u_mode" = adopt ] && [ -z "$u_register" ]; then return 0; fi
  urk_tell start "$u_id" "$u_why"
  urk_try
  # It may have waited long, and for just such a change as the survey has missed.
  [ "$u_dry" ] || [ -z "$u_isolate$u_remote" ] || urk_distrust
  if [ "$u_succeeded" ]; then
    urk_tell end "$u_id" ok "$u_status" "$u_stale"
  elif [ "$u_recall" ] || { [ "$u_pending" ] && [ "$u_mode$u_assertion" != check1 ]; }; then
    urk_tell end "$u_id" pending "$u_status"
  else
    urk_tell end "$u_id" failed "$u_status"
    [ "$u_mode" = check ] || u_halt=failed
  fi
}

urk_start() {
  u_acted=1
  if [ "$u_cached" ] && [ -z "$u_quiet" ]; then
    # Only a marker that survives breaks can still be here.
    if [ -e "$u_stored.done" ] && ! urk_shares_marker; then urk_erase "$u_stored.done" || return; fi
    [ "$u_nature" != command ] || urk_note_start || return
    [ -z "$u_once" ] || urk_note_id || return
  fi
  if urk_stores_result; then urk_make_folder "$u_dir" "$u_source" || return; fi
  eval "$u_preview"
  urk_tell start "$u_id" "$u_why" "$u_drifts"
}

# A full disk leaves an empty note, which must not pass for an attempt.
urk_note_start() {
  set -- "$u_stored.started"
  if [ -e "$1" ]; then set -- "$1" earlier; else urk_remember "$1"; fi
  if printf '%s %s\n' "$u_now" "$u_note" >"$1"; then return 0; fi
  [ "${2-}" ] || rm -f "$1"
  urk_unwritable
}

urk_act() {
  urk_try
  urk_distrust
  [ "$u_untouched" ] || return 0
  urk_tell untouched
  [ "$u_hook" ] || urk_restore
}

urk_finish() {
  [ "$u_nature" != command ] || u_commands=$((u_commands + 1))
  if [ "$u_succeeded" ] && [ "$u_nature" = resource ]; then urk_check_again; fi
  if urk_stores_result; then urk_keep_result; fi
  u_recorded=
  if [ "$u_succeeded" ] && [ "$u_halt" != trouble ] && urk_record; then u_recorded=1; fi
  # Only after the record: a long result waits for the link, which may be dead.
  if urk_stores_result; then urk_send_result "$u_result"; fi
  if [ "$u_recorded" ]; then
    urk_tell end "$u_id" changed "$u_status"
    if [ "$u_reboot" ]; then u_halt=reboot; fi
  else
    if [ "$u_cached" ] && [ -e "$u_stored.started" ]; then echo failed 2>/dev/null >>"$u_stored.started"; fi
    urk_tell end "$u_id" failed "$u_status"
    [ "$u_halt" = trouble ] || u_halt=failed
  fi
  if urk_stores_result; then urk_drop_output; fi
  [ "$u_halt" != reboot ] || sync
}

urk_record() {
  [ "$u_cached" ] || return 0
  if urk_shares_marker; then
    rm -f "$u_stored.started"
  elif [ "$u_nature" = command ]; then
    # A rename needs no room, so a command that filled the disk is still recorded.
    mv -f "$u_stored.started" "$u_stored.done" || urk_unwritable || return
  else
    urk_mark || return
  fi
  [ -z "$u_at" ] || rm -f "$u_stored.at"
  [ -z "$u_once" ] || urk_note_once_ran
  # These notes may not fit on the disk, which ends the run, but the step is recorded.
  urk_settle || :
}

# Sets u_status and u_succeeded, and u_untouched if every attempt has proved that it changed nothing.
urk_try() {
  u_try=0 u_untouched=1
  while :; do
    u_refused='' u_succeeded=''
    urk_attempt
    if [ -z "$u_refused" ]; then
      u_untouched='' u_succeeded=1
      case " $u_ok " in *" $u_status "*) return 0 ;; esac
      u_succeeded=
    fi
    [ "$u_try" -lt "$u_retries" ] && urk_going || return 0
    u_try=$((u_try + 1))
    urk_tell retry "$u_id" "$u_try" "$u_status"
    [ "$u_delay" = 0 ] || (urk_launch && exec sleep "$u_delay" 7>&- 8>&- 9<&-)
    urk_going || return 0
    urk_distrust
    eval "$u_observe"
  done
}

# Sets u_status, and u_refused if the step's own work never began.
urk_attempt() {
  if urk_stores_result; then urk_drop_output; fi
  if [ "$u_remote" ]; then
    urk_ask remote-act "$u_id"
    return
  fi
  # Afterwards, a missing account or folder could not be told from the command's own exit code.
  if [ "$u_preflight" ]; then
    urk_run_bare :
    u_status=$? u_refused=1
    [ "$u_status" = 0 ] || return 0
    u_refused=
  fi
  if [ "$u_collect" ]; then
    urk_tell collect "$u_id"
    urk_run >&8
    u_status=$?
    urk_end_data
    urk_ask collected "$u_id" "$u_status"
  elif urk_stores_result; then
    urk_run >"$u_dir/output.stdout" 2>"$u_dir/output.stderr"
    u_status=$?
  elif [ "$u_register" ]; then
    urk_run_for_result
  else
    urk_run
    u_status=$?
  fi
  if [ "$u_refuses" ] && [ "$u_status" = "$u_unchanged_status" ]; then u_status=1 u_refused=1; fi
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
