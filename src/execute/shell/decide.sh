# shellcheck shell=sh disable=SC2034,SC2154
# Decides whether a step runs. Dry and real runs, and bundles, all decide here.
# For each step the program defines `urk_step_N`, which sets the variables that differ from these.

urk_load() {
  u_id=$1 u_nature=command u_rerun=on_change u_hash='' u_cached='' u_note='' u_notify='' u_remote=''
  u_libraries='' u_observe='' u_observed='' u_check='' u_action='' u_isolate='' u_creates='' u_unless=''
  u_setup='' u_as='' u_timeout='' u_retries=0 u_delay=0 u_ok=0 u_preflight='' u_refuses='' u_recheck=fail
  u_wanted='' u_request='' u_preview='' u_item='' u_register='' u_collect='' u_assertion='' u_reboot=''
  u_once='' u_ids='' u_claims='' u_things='' u_at=''
  "urk_step_$1"
}

# Sets u_why if step $1 must run; otherwise passes it. When it must, all that its change affects is forgotten by then.
urk_decide() {
  u_why=
  urk_going || return 0
  urk_load "$1"
  u_stored=$u_dir/$u_hash u_label=${u_note#* * }
  [ -z "$u_once" ] || urk_inherit || return 0
  if [ "$u_recall" ] && [ "$u_nature" != query ]; then
    if urk_recall_result; then urk_tell end "$1" ok; else urk_tell end "$1" pending; fi
    return 0
  fi
  u_verdict=ok
  [ "$u_mode" != adopt ] || urk_adopt || return 0
  urk_judge
  [ -z "$u_dry" ] || urk_doubt
  if [ "$u_problem" ]; then
    urk_give_up
  elif [ -z "$u_why" ]; then
    [ "$u_halt" ] || urk_pass
  elif [ -z "$u_quiet" ]; then
    urk_prepare_change "$1"
  fi
  [ -z "$u_halt" ] || u_why=
}

# Sets u_why, or u_problem if there is no telling. u_quiet marks a repair that makes nothing else run.
urk_judge() {
  u_drifts='' u_problem='' u_quiet=''
  if [ "$u_creates$u_unless" ]; then
    if urk_guard_says_done; then
      [ -z "$u_cached" ] || [ ! -e "$u_stored.started" ] || urk_tell unfinished "$u_id"
      return
    fi
    [ -z "$u_problem" ] || return 0
    u_why=guard
  elif [ -z "$u_cached" ]; then
    u_why=uncached
  elif ! urk_marked; then
    u_why=cache
  elif [ "$u_rerun" = on_change ] && { [ "$u_broken" ] || urk_outdated; }; then
    u_why=cache
  elif [ "$u_rerun" != on_drift ]; then
    return
  fi
  if [ "$u_nature" = resource ]; then urk_judge_resource; else eval "$u_observe"; fi
}

urk_judge_resource() {
  # A plan cannot make the change, so it takes a second, equal declaration as met by the first.
  if [ -z "$u_dry" ] || eval "[ -z \"\${u_planned_$u_hash-}\" ]"; then urk_check; fi
  [ -z "$u_problem" ] || return 0
  # The first release took such a host for right, so an upgrade must rerun nothing over it.
  if [ "$u_drifts" ] && [ -z "$u_differs" ] && [ "$u_legacy" ]; then u_quiet=1; fi
  if [ "$u_why" = cache ] && { [ -z "$u_drifts" ] || [ "$u_quiet" ]; }; then urk_break; fi
  u_why=${u_drifts:+drift}
}

urk_marked() {
  [ -e "$u_stored.done" ] || return
  [ -z "$u_register" ] || [ -e "$u_stored.status" ] || [ "$u_ids" ] || return
  [ -z "$u_dry" ] || eval "[ -z \"\${u_void_${u_task}_$u_hash-}\" ]"
}

# Succeeds if the step's marker is there, but does not show that the host is as the step left it.
urk_outdated() {
  if urk_displaced; then
    urk_tell woke "$u_task" 'another step has changed what it declares'
    return 0
  fi
  # A break cannot remove a marker that is another playbook's once-only marker too.
  [ -e "$u_dir/pending" ] && urk_shares_marker
}

urk_give_up() {
  u_why='' u_halt=${u_halt:-failed}
  [ "$u_hook" ] || urk_restore
  urk_tell problem "$u_problem"
  urk_tell end "$u_id" failed
}

urk_prepare_change() {
  if [ "$u_cached" ]; then
    urk_break
    if [ -z "$u_changing$u_halt" ]; then
      urk_first_change
      # The `pre` steps may have changed what this step finds.
      case $u_hooks in *pre*)
        urk_decide "$1"
        return
        ;;
      esac
    fi
    if [ "$u_once" ] && [ -z "$u_halt" ]; then urk_warn_of_rerun; fi
  fi
  [ "$u_halt" ] || urk_announce
}

# Makes due all that the step's change will affect.
urk_announce() {
  [ "$u_cached$u_notify" ] || return 0
  urk_tell changing "$u_id"
  eval "$u_notify"
  [ -z "$u_cached" ] || [ "$u_halt" ] || { urk_touch_things && urk_wake_absent; }
}

urk_pass() {
  if [ "$u_cached" ]; then
    [ -z "$u_once" ] || urk_warn_of_return
    if [ "$u_mode" = apply ] && [ -z "$u_contested_task" ]; then urk_renew_marker || return 0; fi
    urk_settle || return 0
    urk_recall_result
  fi
  urk_tell end "$u_id" "$u_verdict"
}

# The step is done, in this run or an earlier one.
urk_settle() {
  eval "u_keep_${u_task}_$u_hash=\${u_keep_${u_task}_$u_hash:-passed} u_passed_at_$u_id=$u_commands"
  [ "$u_rerun" != on_drift ] || return 0
  urk_agree && urk_compare_delegate
}

# A delegated step is marked here, and its hash holds only the delegate's name.
urk_compare_delegate() {
  [ "$u_at" ] || return 0
  u_line=
  [ "$u_mode" = adopt ] || [ ! -f "$u_stored.at" ] || read -r u_line <"$u_stored.at"
  if [ -z "$u_line" ]; then
    ! urk_writing || urk_write "$u_stored.at" "$u_at"
  elif [ "${u_line%% *}" != "${u_at%% *}" ]; then
    urk_warn "\"$u_label\" ran on ${u_line%% *}, but ${u_at#* } is now ${u_at%% *}. If that is another machine, \`urk cache clear $u_playbook ${u_dir##*/}\` makes the task run again; if not, \`urk cache adopt $u_playbook\` accepts the address"
  fi
}

# Marks the step as done; the dry run that follows then shows what drift will trigger.
urk_adopt() {
  [ "$u_cached" ] || return 0
  if [ ! -e "$u_stored.done" ]; then
    urk_claim "$u_dir" "$u_source" && urk_mark || return
    [ ! -e "$u_stored.started" ] || rm -f "$u_stored.started"
    u_verdict=adopted
  fi
  [ -z "$u_once" ] || urk_note_id || return
  urk_settle
}

# A step that only the controller can finish rendering.
urk_later() {
  urk_going || return 0
  if [ "$u_dry" ] && [ "$2" ] && eval "[ \"\${u_void_${u_task}_later-}\" ]"; then u_id=$1 && urk_break; fi
  urk_ask step "$1"
}
