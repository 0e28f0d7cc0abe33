# shellcheck shell=sh disable=SC2015,SC2034,SC2154
# The tasks that have a folder here but are not in this play: skipped ones, those of other plays and playbooks, and
# those that have left. In a list of names, `NAME.` stands for all that is nested under NAME.
#
# The program sets u_numbers to ` NAME/NUMBER` for each task of the play, u_skipped and u_elsewhere to the playbook's
# skipped tasks and those of its other plays, and u_watchers to a line `NAME<tab>WATCHES` for each of these that watches.

urk_among() {
  case " $2 " in *" $1 "*) return 0 ;; esac
  u_above=$1
  while [ "${u_above%.*}" != "$u_above" ]; do
    u_above=${u_above%.*}
    case " $2 " in *" $u_above. "*) return 0 ;; esac
  done
  return 1
}

# Sets u_others to them all, u_absent to this playbook's, u_sleepers to the lines of those that watch, and u_orphans to the once-only markers
# of those that have left. $1 says whether to report these tasks. The other arguments are
# the play's tasks in the order of a glob, which spares most folders a search through u_numbers.
urk_find_absent() {
  [ -z "$u_halt" ] || return 0
  u_reporting=$1
  shift
  for u_path in "$u_state"/*; do
    while [ $# != 0 ] && [ ! -e "$u_state/$1" ]; do shift; done
    if [ "${u_path##*/}" = "${1-}" ]; then
      shift
    elif [ -f "$u_path/source" ]; then
      case $u_numbers in *" ${u_path##*/}/"*) ;; *) urk_note_absent "${u_path##*/}" ;; esac
    fi
  done
}

urk_note_absent() {
  case $1 in *[!A-Za-z0-9_.@+=,:%-]*) return 0 ;; esac
  u_others="$u_others $1"
  urk_read_origin "$u_path"
  u_declared=
  if urk_among "$1" "$u_skipped $u_elsewhere"; then u_declared=1; fi
  if [ -z "$u_declared" ] && [ "${u_visitor:-$u_origin}" != "$u_origin" ]; then
    # Another playbook was there last, but this one may have left once-only steps before that.
    [ -e "$u_path/moved" ] || urk_note_orphans "$1" ,from=
    return 0
  fi
  urk_among "$1" "$u_elsewhere" || u_absent="$u_absent $1"
  u_watching=
  [ ! -f "$u_path/watches" ] || IFS= read -r u_watching <"$u_path/watches"
  if [ "$u_declared" ]; then urk_add_written_watches "$1"; else urk_note_left "$1"; fi
  [ -z "$u_watching" ] || u_sleepers=$u_sleepers$1$u_tab$u_watching$nl
}

# The first release kept no watches, and the playbook's may have been edited.
urk_add_written_watches() {
  u_above=$1.
  while [ "${u_above%.*}" != "$u_above" ]; do
    u_above=${u_above%.*}
    case $nl$u_watchers in *"$nl$u_above$u_tab"*)
      u_rest=$nl$u_watchers
      u_rest=${u_rest#*"$nl$u_above$u_tab"}
      u_watching=${u_rest%%"$nl"*}$u_tab$u_watching
      ;;
    esac
  done
}

urk_note_left() {
  # A folder of the first release says only which file defined it.
  u_likely=$u_visitor
  [ "$u_visitor" ] || { IFS= read -r u_rest <"$u_path/source" && [ "$u_rest" != "$u_playbook" ]; } || u_likely=1
  [ "$u_likely" ] && [ ! -e "$u_path/moved" ] || return 0
  urk_note_orphans "$1" ''
  [ "$u_reporting" ] && [ ! -e "$u_path/gone" ] || return 0
  u_rest="If it was renamed, write \`moved_from: $1\`; \`urk cache clear $u_playbook $1\` forgets it"
  [ "$u_visitor" ] || u_rest="It may also be the task of another $u_playbook, and then needs nothing. $u_rest"
  urk_tell notice info "the task \"$1\" is not in the playbook any more; nothing that it did is undone. $u_rest"
  if [ -s "$u_path/pending" ] && read -r u_line <"$u_path/pending" && [ "$u_line" != unfinished ]; then
    urk_warn "the task \"$1\" has left the playbook while it was due to run: $u_line"
  fi
  [ "$u_mode" != apply ] || urk_write "$u_path/gone" "$u_now"
}

# Of the task $1, this playbook's once-only markers whose flags hold $2.
urk_note_orphans() {
  for u_file in "$u_path"/*.done; do
    urk_read_marker "$u_file"
    urk_flags_say_once && ! urk_flags_say_foreign || continue
    case $u_flags in *"$2"*) ;; *) continue ;; esac
    u_file=${u_file%.done}
    urk_gone_is replaced "$u_file" || urk_gone_is carried "$u_file" || u_orphans="$u_orphans $1/${u_file##*/}"
  done
}

# Before a change: makes due the absent tasks that watch it, and the absent items of the loops around its task.
urk_wake_absent() {
  [ -z "$u_loops" ] || urk_forget_absent_items || return
  u_lines=$u_sleepers
  while [ "$u_lines" ]; do
    u_sleeper=${u_lines%%"$nl"*} u_lines=${u_lines#*"$nl"}
    if urk_covers "${u_sleeper#*"$u_tab"}" "task ${u_dir##*/}$u_tab$u_claims"; then
      urk_wake_folder "${u_sleeper%%"$u_tab"*}" "watching ${u_watched#task }" || return
    fi
  done
}

# Succeeds, and sets u_watched, if one of the watches $1 covers one of the changes $2. A tree's path ends with a slash.
urk_covers() {
  u_watched_rest=$1$u_tab
  while [ "$u_watched_rest" ]; do
    u_watched=${u_watched_rest%%"$u_tab"*} u_watched_rest=${u_watched_rest#*"$u_tab"}
    case $u_watched in '') continue ;; path:*) u_above=$u_watched ;; *) u_above= ;; esac
    case $u_tab$2$u_tab in *"$u_tab$u_watched$u_tab"* | *"$u_tab${u_above:-$nl}/"*) return 0 ;; esac
    while [ "${u_above%/*}" != "$u_above" ]; do
      u_above=${u_above%/*}
      case $u_tab$2$u_tab in *"$u_tab$u_above/$u_tab"*) return 0 ;; esac
    done
  done
  return 1
}

# Makes the absent task $1 run again from its top, for the reason $2.
urk_wake_folder() {
  if [ "$u_dry" ]; then
    u_roused="$u_roused $1 "
  else
    urk_note_pending "$u_state/$1" "$2" && urk_forget "$u_state/$1" 0 sticky unknown
  fi
}

# For a handler that is skipped. The arguments: its name, and the reason.
urk_notify_absent() {
  [ "$u_dry" ] || [ -d "$u_state/$1" ] || mkdir "$u_state/$1" || urk_unwritable || return 0
  urk_note_due "$u_state/$1" '' && urk_wake_folder "$1" "$2"
}

# u_loop_N holds a loop's name, and then the list of its present items. Once in a play is enough, so this empties it.
urk_forget_absent_items() {
  for u_number in $u_loops; do
    eval "u_loop=\$u_loop_$u_number u_loop_$u_number='' u_skipped_items=\${u_skipped_of_$u_number-}"
    [ "$u_loop" ] || continue
    for u_absentee in $u_absent; do
      case $u_absentee in "${u_loop%% *}".*) ;; *) continue ;; esac
      urk_among "$u_absentee" "${u_loop#* }" || urk_forget_item "$u_absentee" || return
    done
    for u_absentee in $u_skipped_items; do urk_forget_item "$u_absentee" || return; done
  done
}

# A result has made the task skip all its steps, so it is absent too.
urk_note_skipped_item() {
  [ -s "$u_dir/source" ] && [ -z "$u_contested_task" ] || return 0
  for u_number in $u_loops; do
    eval "u_loop=\$u_loop_$u_number u_skipped_of_$u_number=\"\${u_skipped_of_$u_number-} \${u_dir##*/}\""
    [ "$u_loop" ] || urk_forget_item "${u_dir##*/}" || return
  done
}

urk_forget_item() {
  [ -z "$u_dry" ] || return 0
  urk_wake_folder "$1" 'another item of its loop ran' || return
  for u_file in "$u_state/$1"/*.done; do
    urk_read_marker "$u_file"
    urk_flags_say_once && [ ! -e "${u_file%.done}.gone" ] || continue
    urk_remember "${u_file%.done}.gone"
    urk_write "${u_file%.done}.gone" replaced || return
  done
}
