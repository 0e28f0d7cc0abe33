# shellcheck shell=sh disable=SC2015,SC2034,SC2154
# Once-only steps. No run removes their markers. `HASH.gone` is beside one that matched no step when its task last
# finished, and says `absent`, `replaced` if another such step has run since, or `carried` if it lives on under an id.
# `ID.id` holds the hash whose marker stands for that id.

# A step with no marker takes over that of its id, or its own from a task that it has moved from.
urk_inherit() {
  u_namesake=
  [ "$u_cached" ] && [ ! -e "$u_stored.done" ] && urk_find_earlier || return 0
  [ "$u_recall" ] || urk_claim "$u_dir" "$u_source" || return
  [ "${u_earlier%/*}" != "$u_dir" ] || eval "u_keep_${u_task}_${u_earlier##*/}=sticky"
  if [ "$u_recall" ] || ! urk_writing; then
    u_stored=$u_earlier
    return 0
  fi
  urk_read_marker "$u_earlier.done"
  urk_make_folder "$u_dir" "$u_source" || return
  for u_part in stdout stderr status at; do
    [ ! -f "$u_earlier.$u_part" ] || cp "$u_earlier.$u_part" "$u_stored.$u_part" || urk_unwritable || return
  done
  urk_replace "$u_stored.done" "${u_time:-$u_now} $u_note" && urk_note_id || return
  ! urk_flags_say_foreign || return 0
  urk_write "$u_earlier.gone" carried || return
  [ "${u_pointer%/*}" = "$u_dir" ] || rm -f "$u_pointer"
}

# Sets u_earlier to such a marker, without its ending, and u_pointer to the file that led there.
urk_find_earlier() {
  eval "u_formers=\${u_former_$u_task-}"
  for u_name in $u_ids; do
    for u_pointer in "$u_dir/$u_name.id" "$u_state"/*/"$u_name.id"; do
      [ -f "$u_pointer" ] && read -r u_key <"$u_pointer" || continue
      u_folder=${u_pointer%/*}
      u_earlier=$u_folder/$u_key
      [ -e "$u_earlier.done" ] || continue
      urk_read_marker "$u_earlier.done"
      urk_flags_say_foreign || return 0
      # Two playbooks may well choose one id.
      case " ${u_dir##*/} $u_formers " in *" ${u_folder##*/} "*)
        urk_warn "\"$u_label\" counts as done, since \"${u_text#* }\" of another playbook ran under the same \`id\`. If they are two steps, give one of the playbooks a \`namespace\`"
        return 0
        ;;
      esac
      u_namesake=$u_earlier
    done
  done
  u_pointer=$u_dir/
  for u_name in $u_formers; do
    u_earlier=$u_state/$u_name/$u_hash
    [ ! -e "$u_earlier.done" ] || urk_gone_is carried "$u_earlier" ||
      urk_was_copied "$u_state/$u_name" "${u_dir##*/}" || return 0
  done
  return 1
}

urk_note_id() {
  [ "$u_ids" ] || return 0
  set -- "$u_dir/${u_ids%% *}.id"
  u_line=
  [ ! -f "$1" ] || read -r u_line <"$1"
  [ "$u_line" = "$u_hash" ] || urk_replace "$1" "$u_hash"
}

urk_gone_is() {
  [ -f "$2.gone" ] && read -r u_line <"$2.gone" && [ "$u_line" = "$1" ]
}

# Sets u_unmatched to the hashes of the task's once-only markers that no step of it has.
urk_find_unmatched() {
  u_unmatched=
  for u_file in "$u_dir"/*.done; do
    urk_keep_state "$u_task" "$u_file" && [ -z "$u_kept" ] || continue
    eval "[ -z \"\${u_ordinary_${u_task}_$u_key-}\" ]" && urk_read_marker "$u_file" && urk_flags_say_once || continue
    urk_gone_is carried "$u_dir/$u_key" || u_unmatched="$u_unmatched $u_key"
  done
}

# The step is about to run. It may be one that has run before, and was edited or renamed since.
urk_warn_of_rerun() {
  if [ "$u_why" = doubt ] && [ -e "$u_stored.done" ]; then
    urk_warn "the once-only step \"$u_label\" runs again if a result that it uses changes, unless it has an \`id\`"
  elif [ -e "$u_stored.done" ]; then
    urk_warn "the once-only step \"$u_label\" runs again, since its result was not kept when it ran"
  elif urk_find_predecessor; then
    urk_read_marker "$u_earlier.done"
    u_folder=${u_earlier%/*}
    urk_warn "the once-only step \"$u_label\" is about to run, and may be \"${u_text#* }\" of the task \"${u_folder##*/}\", which ran on $u_time. An \`id\` keeps a step done through edits, and \`moved_from\` through a rename; \`urk cache adopt $u_playbook\` marks it as done now"
  elif [ "$u_other_state" ]; then
    set -- "$u_other_state"/*/"$u_hash.done"
    [ ! -e "$1" ] ||
      urk_warn "the once-only step \"$u_label\" is about to run, but is done in $u_other_state, where runs with the other \`sudo\` keep their state. \`urk cache adopt $u_playbook\` marks it as done here too"
  fi
}

urk_find_predecessor() {
  for u_earlier in "$u_state"/*/"$u_hash.done"; do
    u_earlier=${u_earlier%.done} u_folder=${u_earlier%/*}
    [ -e "$u_earlier.done" ] && ! urk_gone_is carried "$u_earlier" || continue
    # Another task of this play may have the same step. Its number is in u_numbers, after its name.
    u_rest=${u_numbers#*" ${u_folder##*/}/"}
    [ "$u_rest" != "$u_numbers" ] || return 0
    eval "[ \"\${u_keep_${u_rest%% *}_$u_hash-}\${u_ordinary_${u_rest%% *}_$u_hash-}\" ]" || return 0
  done
  urk_find_unmatched
  # Each once-only step that is not rendered yet may still match one.
  eval "u_count=\${u_unknown_once_$u_task:-0}"
  # shellcheck disable=SC2086
  set -- $u_unmatched
  if [ $# -gt "$u_count" ]; then
    u_earlier=$u_dir/$1
    for u_key; do [ -e "$u_dir/$u_key.gone" ] || u_earlier=$u_dir/$u_key; done
    return 0
  fi
  u_earlier=$u_namesake
  for u_name in $u_orphans; do u_earlier=$u_state/$u_name; done
  [ "$u_earlier" ]
}

urk_note_once_ran() {
  u_once_ran=1
  [ ! -e "$u_stored.gone" ] || rm -f "$u_stored.gone"
  [ "$u_unrendered" ] || urk_retire replaced
}

# Writes $1 beside this playbook's unmatched markers. Nothing undoes `replaced` but the step's return.
urk_retire() {
  urk_find_unmatched
  for u_key in $u_unmatched; do
    urk_read_marker "$u_dir/$u_key.done"
    urk_flags_say_foreign || { [ "$1" = absent ] && [ -e "$u_dir/$u_key.gone" ]; } ||
      urk_write "$u_dir/$u_key.gone" "$1" || return
  done
}

# The step is done, but an ordinary one would run again here.
urk_warn_of_return() {
  if [ "$u_mode" != adopt ] && { urk_gone_is replaced "$u_stored" || urk_displaced; }; then
    urk_warn "the once-only step \"$u_label\" does not run again, though another step has run in its place since. \`urk cache clear $u_playbook ${u_dir##*/}\` makes its whole task run again"
  fi
  if [ "$u_register" ] && [ ! -e "$u_stored.status" ]; then
    urk_warn "the once-only step \"$u_label\" has no result: none was kept when it ran, and its \`id\` keeps it from running again"
  fi
  if [ -e "$u_stored.gone" ] && urk_writing; then rm -f "$u_stored.gone"; fi
}

# At a task's end: another playbook was here last, and has once-only steps that this one does not.
urk_warn_of_neighbour() {
  [ -z "$u_contested_task" ] && [ "${u_visitor:-$u_origin}" != "$u_origin" ] || return 0
  urk_find_unmatched
  for u_key in $u_unmatched; do
    urk_read_marker "$u_dir/$u_key.done"
    urk_flags_say_foreign || continue
    u_rest=${u_flags#*,from=}
    urk_warn "the task \"${u_dir##*/}\" also holds the once-only step \"${u_text#* }\" of ${u_rest%%,*}, which stays done. Playbooks that share a task's name rerun each other's ordinary commands: give one of them a \`namespace\`"
    return 0
  done
}
