# shellcheck shell=sh disable=SC2034,SC2154
# A task's life. For each task the program defines `urk_task_N VERB ...`, which calls the function of that verb with
# the task's number, name and source, whether any hash of it is unknown, and the remaining arguments.

urk_check_owner() {
  if [ -z "$u_take_over" ] && urk_foreign "$u_state/$2" "$3"; then u_contested=1; fi
}

# The controller gets its chance to refuse the run before anything changes.
urk_ask_if_contested() {
  [ -z "$u_contested" ] || [ "$u_halt" ] || urk_ask contested
}

urk_ask_if_adopting() {
  [ "$u_mode" != adopt ] || [ "$u_halt" ] || urk_ask adoptable
}

urk_begin() {
  urk_going || return 0
  u_task=$1 u_dir=$u_state/$2 u_source=$3 u_unrendered=$4 u_recall=$5 u_broken=$6 u_changing='' u_posting=''
  [ -z "$u_recall" ] || return 0
  urk_tell task "$1"
  if [ "$u_dry" ]; then eval "u_broken=\${u_woken_$1-}"; fi
  if [ "$u_take_over" ] && [ "$u_lock" ] && urk_foreign "$u_dir" "$u_source"; then
    # By a rename, since a folder with markers and an empty source counts as damaged.
    { printf '%s\n' "$u_source" >"$u_dir/source.new" && mv -f "$u_dir/source.new" "$u_dir/source"; } || urk_unwritable
  fi
  if [ "$u_mode" != run ] && [ -e "$u_dir/post" ]; then u_posting=1; fi
}

# From here on every command of the task runs. Forgetting comes first, so that a crash loses no work.
urk_break() {
  [ -z "$u_broken" ] || return 0
  urk_claim "$u_dir" "$u_source" || return
  u_broken=1
  urk_tell broke "$u_id"
  [ -z "$u_dry" ] || return 0
  if [ ! -d "$u_dir" ]; then
    urk_make_folder "$u_dir" "$u_source"
    return
  fi
  urk_make_folder "$u_dir" "$u_source" &&
    urk_note_pending "$u_dir" unfinished &&
    urk_forget "$u_dir" "$u_task" '?*' "$u_unrendered"
}

# Makes another task run again from its top, for the reason $5, sparing the markers in $6.
urk_wake() {
  eval "[ -z \"\${u_woken_$1-}\" ]" && [ "$1" != "$u_task" ] && [ -d "$u_state/$2" ] || return 0
  urk_claim "$u_state/$2" "$3" || return
  [ "$6" ] || eval "u_woken_$1=1"
  urk_tell woke "$1" "$5"
  [ "$u_dry" ] || { urk_note_pending "$u_state/$2" "$5" && urk_forget "$u_state/$2" "$1" sticky "$4" "$6"; }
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
  eval "u_void_$1_$6=1 u_hashes=\$u_hashes_$1"
  [ -z "$u_dry" ] && urk_note_pending "$u_state/$2" "$5" || return 0
  u_doomed='' u_count=0 u_reached=''
  for u_key in $u_hashes; do
    [ "$u_key" != "$6" ] || u_reached=1
    urk_keep_state "$1" "$u_key.done"
    [ -z "$u_reached" ] || [ "$u_kept" ] || urk_discard "$u_state/$2" "$u_key.done" || return
  done
  urk_discard_now "$u_state/$2"
}

# Runs the task's `pre` steps. The note that `post` is due is written first, and so survives a crash.
urk_first_change() {
  u_changing=1
  case $u_hooks in *post*)
    u_posting=1
    [ "$u_dry" ] || echo due >"$u_dir/post" || urk_unwritable || return 0
    ;;
  esac
  urk_hook pre
}

urk_hook() {
  case $u_hooks in *"$1"*) ;; *) return 0 ;; esac
  u_hook=$1
  "urk_$1_$u_task"
  u_hook=
}

urk_end() {
  [ "$u_task" ] || return 0
  if [ -z "$u_recall" ]; then
    if [ "$u_posting" ] && urk_going; then urk_hook post; fi
    if [ -z "$u_halt" ]; then
      urk_tidy
      urk_tell finished "$u_task"
      eval "u_over_$u_task=1 u_woken_$u_task="
    elif [ "$u_halt" = failed ] && [ -z "$u_dry" ]; then
      u_halt=
      urk_hook on_failure
      u_halt=failed
    fi
  fi
  u_task=
}

# A finished task keeps only its current markers.
urk_tidy() {
  case $u_mode in apply | adopt) ;; *) return 0 ;; esac
  [ -d "$u_dir" ] && ! urk_foreign "$u_dir" "$u_source" || return 0
  u_doomed='' u_count=0
  for u_file in "$u_dir"/*.*; do
    if urk_keep_state "$u_task" "$u_file" && [ -z "$u_kept" ]; then
      case $u_file in *.done | *.started | *.stdout | *.stderr | *.status) urk_discard "$u_dir" "${u_file##*/}" ;; esac
    fi
  done
  [ ! -e "$u_dir/pending" ] || urk_discard "$u_dir" pending
  if [ "$u_posting" ] && [ -z "$u_dry" ]; then urk_discard "$u_dir" post; fi
  urk_discard_now "$u_dir"
}

# Saves the controller a round trip when it will have no logs to write.
urk_unlock_if_idle() {
  [ "$u_acted$u_halt" ] || urk_unlock
}
