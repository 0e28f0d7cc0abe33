# shellcheck shell=sh disable=SC2034,SC2154
# How a change makes other tasks of the play run: watchers, those that declare the same thing, and handlers.
# The first four arguments of these requests are those of every task request.

# Makes another task run again from its top, for the reason $5, sparing the markers in $6.
urk_wake() {
  eval "[ -z \"\${u_woken_$1-}\" ]" && [ "$1" != "$u_task" ] && [ -d "$u_state/$2" ] || return 0
  urk_make_due "$@"
}

urk_make_due() {
  urk_claim "$u_state/$2" "$3" || return
  [ "$6" ] || eval "u_woken_$1=1"
  urk_tell woke "$1" "$5"
  [ "$u_dry" ] || { urk_note_pending "$u_state/$2" "$5" && urk_forget "$u_state/$2" "$1" sticky "$4" "$6"; }
}

# A handler runs only while it is due, so it needs the note even if it has never run. $7 is its digest.
urk_notify() {
  eval "[ -z \"\${u_woken_$1-}\" ]" && [ "$1" != "$u_task" ] && [ -z "$u_halt" ] || return 0
  [ "$u_dry" ] || urk_make_folder "$u_state/$2" "$3" || return
  urk_claim "$u_state/$2" "$3" && urk_note_due "$u_state/$2" "$7" && urk_make_due "$@"
}

# Playbooks may share a handler's name, so `due` says whose it is: `+ORIGIN` for each that has notified it. Another
# origin may be the same playbook in a renamed folder, and runs it too unless its handler differs from `=DIGEST`.
# `-ORIGIN` says that it has done so.
urk_read_due() {
  u_due_line=
  [ ! -f "$1/due" ] || read -r u_due_line <"$1/due"
  u_owed='' u_digest='' u_rest="$u_due_line "
  while [ "$u_rest" ]; do
    case ${u_rest%% *} in "+$u_origin") ;; +*) u_owed="$u_owed ${u_rest%% *}" ;; =*) u_digest=" ${u_rest%% *}" ;; esac
    u_rest=${u_rest#* }
  done
}

urk_note_due() {
  [ -z "$u_dry" ] || return 0
  urk_read_due "$1"
  urk_remember "$1/due"
  urk_replace "$1/due" "+$u_origin$u_owed${2:+ =$2}"
}

urk_is_due() {
  urk_read_due "$1"
  urk_read_origin "$1"
  case " $u_due_line " in
    '  ') [ -e "$1/pending" ] ;;
    *" +$u_origin "*) ;;
    *" -$u_origin "*) return 1 ;;
    *)
      [ "$u_visitor" != "$u_origin" ] || return 1
      [ "${u_digest:- =$2}" != " =$2" ] || return 0
      urk_warn "a handler \"${1##*/}\" with other steps is due for ${u_owed##*+}, and is left to that playbook"
      return 1
      ;;
  esac
}

# Makes a task that declares the same thing run again from the step with hash $6. If that step's hash is not known
# yet, $7 has the hashes above it instead. A task that is over has seen the thing as it wants it, and is left alone.
urk_share() {
  eval "[ -z \"\${u_over_$1-}\" ]" && [ "$1" != "$u_task" ] || return 0
  if [ -z "$6" ]; then
    eval "u_void_$1_later=1"
    urk_wake "$1" "$2" "$3" "$4" "$5" "- $7"
    return
  fi
  [ -e "$u_state/$2/$6.done" ] || return 0
  urk_claim "$u_state/$2" "$3" || return
  urk_tell woke "$1" "$5"
  eval "u_hashes=\$u_hashes_$1"
  [ "$u_dry" ] || urk_note_pending "$u_state/$2" "$5" || return 0
  u_doomed='' u_count=0
  for u_key in $6 ${u_hashes#*"$6"}; do
    urk_keep_state "$1" "$u_key.done"
    [ -z "$u_kept" ] || continue
    if [ "$u_dry" ]; then eval "u_void_$1_$u_key=1"; else urk_forget_one "$u_state/$2" "$1" '' || return; fi
  done
  urk_discard_now "$u_state/$2"
}

# $5 is what the handler watches, which is kept even if it never runs. $6 is its digest.
urk_run_if_due() {
  if ! { eval "[ \"\${u_woken_$1-}\" ]" || { eval "[ -z \"\${u_over_$1-}\" ]" && urk_is_due "$u_state/$2" "$6"; }; }; then
    u_dir=$u_state/$2 u_watches=$5
    if [ -z "$u_halt" ] && urk_writing && { [ "$5" ] || [ -e "$u_dir/watches" ]; } && ! urk_foreign "$u_dir" "$3"; then
      urk_make_folder "$u_dir" "$3" && urk_keep_watches
    fi
    return 0
  fi
  "urk_handler_$1"
  [ -z "$u_halt$u_dry$u_skipping" ] && [ -e "$u_state/$2/due" ] || return 0
  urk_read_due "$u_state/$2"
  if [ "$u_owed" ]; then urk_replace "$u_state/$2/due" "-$u_origin$u_owed$u_digest"; else rm -f "$u_state/$2/due"; fi
}

# Runs the handlers that are due. `adopt` only predicts them.
urk_flush() {
  [ -z "$u_task" ] || [ -z "$u_recall" ] || return 0
  urk_going || return 0
  set -- "$u_mode" "$u_task" "$u_dir" "$u_source" "$u_unrendered" "$u_broken" "$u_changing" "$u_posting" \
    "$u_once_ran" "$u_legacy" "$u_contested_task" "$u_hooks" "$u_watches" "$u_loops"
  [ "$u_mode" != adopt ] || u_mode=plan
  u_task=
  urk_handlers
  u_mode=$1 u_task=$2 u_dir=$3 u_source=$4 u_unrendered=$5 u_broken=$6 u_changing=$7 u_posting=$8 u_once_ran=$9
  u_legacy=${10} u_contested_task=${11} u_hooks=${12} u_watches=${13} u_loops=${14} u_recall='' u_skipping=''
  [ -z "$u_task" ] || urk_tell task "$u_task"
}
