# shellcheck shell=sh disable=SC2034,SC2154
# The state folder, in format 1 as docs/cache.md describes it.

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

# Prints the files of the tasks with the given names, and the text of the small ones. Damage ends the run, except in the
# tasks after a `/`, which the run only wants to know about.
urk_list() {
  u_bystander=
  for u_name; do
    [ -z "$u_halt" ] || return 0
    if [ "$u_name" = / ]; then u_bystander=1 && continue; fi
    u_folder=$u_state/$u_name
    [ -e "$u_folder" ] || continue
    [ -d "$u_folder" ] || urk_flawed 'it is not a folder' || continue
    printf 'task %s\n' "$u_name"
    for u_file in "$u_folder"/*; do
      u_line='' u_second=''
      case $u_file in
        *.done | *.started | *.gone | */source | */origin | */pending | */post)
          [ -f "$u_file" ] || urk_flawed "${u_file##*/} is not a file" || continue 2
          { read -r u_line && read -r u_second; } <"$u_file"
          ;;
        *) continue ;;
      esac
      case $u_file in *.done) [ -s "$u_folder/source" ] || urk_flawed 'it has no source file' || continue 2 ;; esac
      printf 'file %s %s %s\n' "${u_file##*/}" "${u_second:--}" "$u_line"
    done
  done
}

urk_flawed() {
  [ -z "$u_bystander" ] && urk_damaged "$u_folder" "$1"
}

urk_send_list() {
  urk_tell list
  # shellcheck disable=SC2086
  urk_list "$@" $u_others >&8
  urk_end_data
}

# Whether this run may write the state.
urk_writing() {
  [ "$u_mode" = apply ] || [ "$u_mode" = adopt ]
}

urk_write() {
  printf '%s\n' "$2" >"$1" || urk_unwritable
}

# By a rename, for a file that must never be seen empty.
urk_replace() {
  { printf '%s\n' "$2" >"$1.new" && mv -f "$1.new" "$1"; } || urk_unwritable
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
