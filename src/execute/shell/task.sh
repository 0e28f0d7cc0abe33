# shellcheck shell=sh disable=SC2034,SC2154
# A task's life. For each task the program defines `urk_task_N VERB ...`, which calls the function of that verb with
# the task's number, name and source, whether any hash of it is unknown, and the remaining arguments.

urk_begin() {
  urk_going || return 0
  u_task=$1 u_dir=$u_state/$2 u_source=$3 u_unrendered=$4 u_recall=$5 u_broken=$6
  u_changing='' u_posting='' u_once_ran='' u_legacy='' u_contested_task='' u_skipping=''
  [ -z "$u_recall" ] || return 0
  urk_tell task "$1"
  if [ "$u_dry" ]; then
    eval "u_broken=\${u_woken_$1-}"
    case $u_roused in *" $2 "*) u_broken=1 ;; esac
  fi
  [ -s "$u_dir/source" ] || return 0
  [ -s "$u_dir/origin" ] || u_legacy=1
  [ ! -e "$u_dir/post" ] || u_posting=1
  if urk_foreign "$u_dir" "$u_source"; then
    if [ "$u_take_over" ] && urk_writing; then urk_take_over "$u_dir" "$u_source"; else u_contested_task=1; fi
  fi
  if urk_writing && [ -z "$u_contested_task" ]; then urk_keep_watches; fi
}

# They let a change wake the task while it is not in the play.
urk_keep_watches() {
  u_line=
  [ ! -f "$u_dir/watches" ] || IFS= read -r u_line <"$u_dir/watches"
  [ "$u_line" = "$u_watches" ] || urk_replace "$u_dir/watches" "$u_watches"
}

# From here on every command of the task runs. Forgetting comes first, so that a crash loses no work.
urk_break() {
  [ -z "$u_broken" ] || return 0
  urk_claim "$u_dir" "$u_source" || return
  u_broken=1
  urk_tell broke "$u_id"
  [ -z "$u_dry" ] || return 0
  if [ ! -d "$u_dir" ]; then
    urk_make_folder "$u_dir" "$u_source" && urk_keep_watches
    return
  fi
  urk_make_folder "$u_dir" "$u_source" &&
    urk_note_pending "$u_dir" unfinished &&
    urk_forget "$u_dir" "$u_task" '?*' "$u_unrendered"
}

# Runs the task's `pre` steps. The note that `post` is due is written first, and so survives a crash.
urk_first_change() {
  u_changing=1
  case $u_hooks in *post*)
    u_posting=1
    # Once `pre` has run, `post` is due even if the step then changes nothing.
    case $u_hooks in *pre*) ;; *) urk_remember "$u_dir/post" ;; esac
    [ "$u_dry" ] || urk_write "$u_dir/post" due || return 0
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
      urk_read_origin "$u_dir"
      if [ "$u_skipping" ]; then urk_note_skipped_item; else urk_warn_of_neighbour && urk_tidy; fi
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

# A finished task keeps only its current markers, and those that are once-only.
urk_tidy() {
  urk_writing && [ -s "$u_dir/source" ] && [ -z "$u_contested_task" ] || return 0
  u_doomed='' u_count=0 u_spared=''
  for u_file in "$u_dir"/*.*; do
    case $u_file in *.done | *.started | *.stdout | *.stderr | *.status | *.gone | *.at) ;; *) continue ;; esac
    if urk_keep_state "$u_task" "$u_file" && [ -z "$u_kept" ]; then
      urk_read_marker "$u_dir/$u_key.done"
      if urk_flags_say_once; then u_spared=1; else urk_discard "$u_dir" "${u_file##*/}"; fi
    fi
  done
  for u_name in pending gone moved output.stdout output.stderr; do
    [ ! -e "$u_dir/$u_name" ] || urk_discard "$u_dir" "$u_name"
  done
  if [ "$u_posting" ] && [ -z "$u_dry" ]; then urk_discard "$u_dir" post; fi
  urk_discard_now "$u_dir" && urk_retire_all && urk_sign
}

urk_retire_all() {
  if [ -z "$u_once_ran" ]; then
    [ -z "$u_spared" ] || urk_retire absent
    return
  fi
  for u_name in $u_orphans; do
    urk_gone_is carried "$u_state/$u_name" || urk_write "$u_state/$u_name.gone" replaced || return
  done
  urk_retire replaced
}

# A project's name gives way only to another, and `adopt` repairs nothing that the first release left unchecked.
urk_sign() {
  [ "$u_visitor ${u_visitor_explicit:+1}" != "$u_origin ${u_explicit:+1}" ] || return 0
  [ -z "$u_visitor_explicit" ] || [ "$u_explicit" ] || [ "$u_visitor" = "$u_origin" ] || return 0
  [ "$u_legacy$u_mode" = 1adopt ] || urk_write_origin "$u_dir"
}

# Saves the controller a round trip when it will have no logs to write.
urk_unlock_if_idle() {
  [ "$u_acted$u_halt" ] || urk_unlock
}
