# shellcheck shell=sh disable=SC2034,SC2154
# Whose a task's folder is. `source` names the file that defines the task, and `origin` the playbook that last finished
# it: PROJECT/PLAYBOOK, and then `explicit` if the project has a name of its own. The first release wrote no origin.

# Sets u_visitor and u_visitor_explicit from folder $1.
urk_read_origin() {
  u_visitor='' u_visitor_explicit=''
  [ ! -f "$1/origin" ] || read -r u_visitor u_visitor_explicit <"$1/origin"
  return 0
}

urk_write_origin() {
  urk_replace "$1/origin" "$u_origin${u_explicit:+ explicit}"
}

# Succeeds if folder $1 belongs to another file than $2, or to another project, and sets u_owner.
urk_foreign() {
  u_owner=
  [ ! -f "$1/source" ] || IFS= read -r u_owner <"$1/source"
  if [ "$u_owner" ] && [ "$u_owner" != "$2" ]; then return 0; fi
  urk_other_project "$1"
}

urk_other_project() {
  [ "$u_explicit" ] && urk_read_origin "$1" && [ "$u_visitor_explicit" ] || return
  u_owner="the project ${u_visitor%/*}"
  [ "${u_visitor%/*}" != "${u_origin%/*}" ]
}

# Stops the run if folder $1 belongs to another file than $2, or to another project.
urk_claim() {
  [ -z "$u_take_over" ] && urk_foreign "$1" "$2" || return 0
  u_halt=trouble
  urk_tell clash "${1##*/}" "$u_owner"
  return 1
}

urk_check_owner() {
  [ -z "$u_take_over" ] && urk_foreign "$u_state/$2" "$3" || return 0
  u_contested=1
  urk_tell foreign "$1" "$u_owner"
}

# The controller gets its chance to refuse the run before anything changes.
urk_ask_if_contested() {
  [ -z "$u_contested" ] || [ "$u_halt" ] || urk_ask contested
}

urk_ask_if_adopting() {
  [ "$u_mode" != adopt ] || [ "$u_halt" ] || urk_ask adoptable
}

urk_make_folder() {
  [ ! -s "$1/source" ] || return 0
  [ -d "$1" ] || mkdir "$1" || urk_unwritable || return
  urk_write "$1/origin" "$u_origin${u_explicit:+ explicit}" && urk_write "$1/source" "$2"
}

urk_take_over() {
  urk_replace "$1/source" "$2" || return
  [ ! -s "$1/origin" ] || urk_write_origin "$1"
}

# A task with no folder takes that of a former name, from the list $5. A dry run reads it where it is.
urk_move_from() {
  eval "u_former_$1=\$5"
  [ -z "$u_halt" ] && [ ! -s "$u_state/$2/source" ] || return 0
  for u_name in $5; do
    u_folder=$u_state/$u_name
    if [ ! -f "$u_folder/source" ] || urk_was_copied "$u_folder" "$2"; then continue; fi
    if [ -z "$u_take_over" ] && urk_other_project "$u_folder"; then continue; fi
    urk_read_origin "$u_folder"
    # It may be this playbook's from before its folder was renamed, or another's, which must keep it.
    u_copying=
    if [ "${u_visitor:-$u_origin}" != "$u_origin" ]; then
      u_copying=1
      urk_warn "the task \"$2\" starts from a copy of the state of \"$u_name\", which $u_visitor last applied"
    fi
    for u_file in "$u_folder"/*.done; do
      urk_read_marker "$u_file"
      if urk_flags_say_foreign; then u_copying=1; fi
    done
    if urk_writing; then
      urk_move_folder "$u_state/$2" "$3" && { [ -z "$u_copying" ] || urk_write "$u_state/$u_name/moved" "$2"; }
    else
      IFS= read -r u_owner <"$u_folder/source"
      eval "u_name_$1=\$u_name u_source_$1=\$u_owner"
      u_numbers="$u_numbers $u_name/$1"
    fi
    return 0
  done
}

# Otherwise the task would come back after `urk cache clear`.
urk_was_copied() {
  [ -f "$1/moved" ] && read -r u_line <"$1/moved" && [ "$u_line" = "$2" ]
}

# Each step leaves a state from which the next run can go on.
urk_move_folder() {
  if [ "$u_copying" ]; then
    { rm -rf "$u_state/.moving" && cp -R "$u_folder" "$u_state/.moving"; } || urk_unwritable || return
    u_folder=$u_state/.moving
  fi
  urk_take_over "$u_folder" "$2" || return
  # A handler that was notified while it was skipped has a folder with nothing but its notes.
  if [ -f "$1/pending" ]; then urk_forget "$u_folder" 0 sticky unknown && mv -f "$1"/* "$u_folder"; fi
  { rm -rf "$1" && mv "$u_folder" "$1"; } || urk_unwritable
}

# An image holds the state of the machine that it was made from.
urk_check_machine() {
  [ -z "$u_halt$u_machine" ] && [ -r /etc/machine-id ] && [ -d "$u_state" ] || return 0
  read -r u_machine </etc/machine-id
  case $u_machine in '' | *[!0-9a-f]*) return 0 ;; esac
  u_line=
  [ ! -f "$u_state/.machine" ] || read -r u_line <"$u_state/.machine"
  [ "$u_line" != "$u_machine" ] || return 0
  [ -z "$u_line" ] ||
    urk_warn "the state in $u_state was copied from another machine, as with a cloned image. Its once-only steps count as done here, and their results, such as generated secrets, are the same on both. \`urk cache clear $u_playbook TASK\` makes a task run again"
  ! urk_writing || urk_write "$u_state/.machine" "$u_machine"
}
