# shellcheck shell=sh disable=SC2034,SC2154
# The state folder, in format 1 as docs/cache.md describes it.
#
# u_keep_<task>_<hash> is `sticky` for a marker that survives breaks, and `passed` for a step passed in this run.

urk_open_state() {
  u_state=$1 u_format=''
  if [ -e "$u_state" ] && ! { [ -d "$u_state" ] && [ -r "$u_state" ] && [ -x "$u_state" ]; }; then
    urk_trouble "the state folder $u_state is not a folder that $(id -un) can read"
    return
  fi
  [ ! -f "$u_state/.format" ] || read -r u_format <"$u_state/.format"
  case $u_format in
    1) ;;
    '')
      set -- "$u_state"/*/*.done
      [ ! -e "$1" ] || urk_damaged "$u_state" 'it holds markers, but no format in .format'
      ;;
    0* | *[!0-9]*) urk_damaged "$u_state" '.format holds no format number' ;;
    *) urk_trouble "the state in $u_state has format $u_format, and this urk knows only format 1. Upgrade urk" ;;
  esac
}

urk_damaged() {
  urk_trouble "the state in $1 is damaged: $2. Restore it from a backup; or move it away and run \`urk cache adopt\`, since an apply would then run its commands again"
}

urk_unwritable() {
  urk_trouble "cannot write the state in $u_state: is the disk full or read-only?"
}

# Prints the files of the tasks with the given names, and the text of the small ones.
urk_list() {
  for u_name; do
    [ -z "$u_halt" ] || return 0
    u_folder=$u_state/$u_name
    [ -e "$u_folder" ] || continue
    [ -d "$u_folder" ] || urk_damaged "$u_folder" 'it is not a folder' || return 0
    printf 'task %s\n' "$u_name"
    for u_file in "$u_folder"/*; do
      u_line='' u_second=''
      case $u_file in
        *.done | *.started | */source | */pending | */post)
          [ -f "$u_file" ] || urk_damaged "$u_folder" "${u_file##*/} is not a file" || return 0
          { read -r u_line && read -r u_second; } <"$u_file"
          ;;
        *) continue ;;
      esac
      case $u_file in *.done) [ -s "$u_folder/source" ] || urk_damaged "$u_folder" 'it has no source file' || return 0 ;; esac
      printf 'file %s %s %s\n' "${u_file##*/}" "${u_second:--}" "$u_line"
    done
  done
}

urk_send_list() {
  urk_tell list
  urk_list "$@" >&8
  urk_end_data
}

# Succeeds if folder $1 belongs to another file than $2, and sets u_owner.
urk_foreign() {
  u_owner=
  [ ! -f "$1/source" ] || IFS= read -r u_owner <"$1/source"
  [ "$u_owner" ] && [ "$u_owner" != "$2" ]
}

# Stops the run if folder $1 belongs to another file than $2.
urk_claim() {
  [ -z "$u_take_over" ] && urk_foreign "$1" "$2" || return 0
  u_halt=trouble
  urk_tell clash "${1##*/}" "$u_owner"
  return 1
}

urk_make_folder() {
  [ -d "$1" ] || mkdir "$1" || urk_unwritable || return
  [ -s "$1/source" ] || printf '%s\n' "$2" >"$1/source" || urk_unwritable
}

# Says in folder $1 why its markers are missing, unless it says so already.
urk_note_pending() {
  [ -s "$1/pending" ] || printf '%s\n' "$2" >"$1/pending" || urk_unwritable
}

# Removes the markers in folder $1, of task number $2, whose keep state does not match the pattern $3.
# With $4, some of the task's hashes are not known yet, so a marker that calls itself sticky stays. So do those in $5.
urk_forget() {
  u_doomed='' u_count=0
  for u_file in "$1"/*.done; do
    urk_keep_state "$2" "$u_file" || continue
    # shellcheck disable=SC2254
    case $u_kept in $3) continue ;; esac
    case ${5-} in *"$u_key"*) continue ;; esac
    if [ "$4" ] && read -r u_rest u_flags u_rest <"$u_file"; then
      case $u_flags in *sticky*) continue ;; esac
    fi
    urk_discard "$1" "$u_key.done" || return
  done
  urk_discard_now "$1"
}

# Sets u_key and u_kept for file $2 of task number $1; fails if the file is not named after a hash.
urk_keep_state() {
  u_key=${2##*/}
  u_key=${u_key%.*}
  case $u_key in '' | *[!0-9a-f]*) return 1 ;; esac
  eval "u_kept=\${u_keep_$1_$u_key-}"
}

urk_discard() {
  u_doomed="$u_doomed $2" u_count=$((u_count + 1))
  [ "$u_count" -lt 200 ] || urk_discard_now "$1"
}

urk_discard_now() {
  # shellcheck disable=SC2086
  [ -z "$u_doomed" ] || (cd "$1" && exec rm -f $u_doomed) || urk_unwritable || return
  u_doomed='' u_count=0
}

# The arguments: the task's name and source, and the log as a format for printf.
urk_write_log() {
  [ "$u_lock" ] && ! urk_foreign "$u_state/$1" "$2" || return 0
  # shellcheck disable=SC2059
  urk_make_folder "$u_state/$1" "$2" && printf "$3" >"$u_state/$1/log"
}

# The arguments: the state folder, a task's name and a step's hash.
urk_unmark() {
  rm -f "$1/$2/$3.done"
}
