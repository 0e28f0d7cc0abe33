# shellcheck disable=SC2154 # the runner sets $nl, and resolve_path $real

# check_directory PATH: succeeds for a directory, and otherwise reports what is there.
check_directory() {
  check_path "$1" || return
  [ ! -d "$1" ] || return 0
  if [ -e "$1" ]; then drift 'is a file, wanted a directory'; else drift missing; fi
  return 1
}

# require_same_attributes PATH OWNER GROUP MODE COMPLAINT: refuses to change a directory that exists.
require_same_attributes() {
  resolve_path "$1"
  [ -d "$real" ] || return 0
  parse_attributes "$(stat -c %a:%u:%g:%U:%G -- "$real")"
  mode_for "$4" "$seen_mode"
  is_account passwd "$2" "$seen_uid" "$seen_user" || fail_unchanged "$5"
  is_account group "$3" "$seen_gid" "$seen_group" || fail_unchanged "$5"
  [ "$new_mode" = "$seen_mode" ] || fail_unchanged "$5"
}

# check_owner_below PATH OWNER GROUP
check_owner_below() {
  for below_test in ${2:+"user:$2"} ${3:+"group:$3"}; do
    below_sort=${below_test%%:*} below_name=${below_test#*:}
    below_found=$({ find "$1/" -mindepth 1 ! "-$below_sort" "$below_name" 2>/dev/null || echo failed; } | head -n 1)
    if [ "$below_found" = failed ]; then
      check_owner_failed "$1"
    elif [ -n "$below_found" ]; then
      drift "$below_found does not belong to the $below_sort $below_name"
    fi
  done
}

# find also fails for an account that is yet to be made, and for a file that vanishes under it.
check_owner_failed() {
  below_found=$(LC_ALL=C find "$1/" 2>&1 >/dev/null | grep -v 'No such file' | head -n 1)
  [ -z "$below_found" ] || cannot_look "cannot see all of $1: $below_found"
}

# set_owner_below PATH OWNER GROUP. Any chown costs a program its privileges, so what is right gets none.
set_owner_below() {
  resolve_path "$1"
  below_root=${real%/} below_owner=$2 below_group=$3
  enter_directory "$real"
  set -- ${2:+-user "$2"} ${3:+-group "$3"}
  note_change
  below_found=$(
    find . -type f \( -perm -4000 -o -perm -2000 \) ! \( "$@" \)
    if command -v getcap >/dev/null; then getcap -r . 2>/dev/null | sed 's/ \(= \)\{0,1\}[^ ]*$//'; fi
  )
  while [ -n "$below_found" ]; do
    below_name=${below_found%%"$nl"*}
    case $below_found in *"$nl"*) below_found=${below_found#*"$nl"} ;; *) below_found= ;; esac
    if [ -f "$below_name" ] && [ ! -L "$below_name" ]; then
      set_attributes "$below_root/${below_name#./}" "$below_owner" "$below_group" ''
    fi
  done
  if [ -z "$(find . -type f \( -perm -100 -o -perm -4000 -o -perm -2000 \) "$@" | head -n 1)" ]; then
    change_owner "$below_owner" "$below_group" -hR .
  else
    find . -mindepth 1 ! \( "$@" \) -print0 | tr '\n\0' '\001\n' | change_owner_by_folder
  fi
}

# Reads names, with \001 for a newline. Each chown runs inside the folder, where no link on the way can mislead it.
change_owner_by_folder() {
  below_folder='' below_marker=$(printf '\001')
  set --
  while IFS= read -r below_name || [ $# -gt 0 ]; do
    case $below_name in *"$below_marker"*) below_name=$(printf %s. "$below_name" | tr '\001' '\n') below_name=${below_name%.} ;; esac
    if [ $# -gt 0 ] && { [ "${below_name%/*}" != "$below_folder" ] || [ $# -ge 200 ]; }; then
      enter_directory "$below_root${below_folder#.}"
      change_owner "$below_owner" "$below_group" -h -- "$@"
      set --
    fi
    below_folder=${below_name%/*}
    [ -z "$below_name" ] || set -- "$@" "./${below_name##*/}"
  done
}
