# shellcheck shell=sh disable=SC2154

# group_check ENTRY GID
group_check() {
  entries_seen "$1" || return 0
  entry_field "$1" 3
  if [ -z "$1" ]; then
    drift missing
  elif [ "${2:-$field}" != "$field" ]; then
    drift "gid $field, wanted $2"
  fi
}

# group_apply ENTRY NAME GID SYSTEM
group_apply() {
  entry_field "$1" 3
  [ -z "$3" ] || [ "$3" = "$field" ] || require_free_id group "$3"
  note_change
  if [ -z "$1" ]; then
    group_create "$2" "$3" "$4"
  elif [ "${3:-$field}" = "$field" ]; then
    return 0
  elif command -v groupmod >/dev/null; then
    groupmod -g "$3" -- "$2"
  else
    entry_edit passwd 4 "$field" 4 "$3"
    entry_edit group 1 "$2" 3 "$3"
  fi
}

# group_create NAME GID SYSTEM
group_create() {
  if command -v groupadd >/dev/null; then
    groupadd ${2:+-g "$2"} ${3:+-r} -- "$1"
  else
    addgroup ${2:+-g "$2"} ${3:+-S} -- "$1"
  fi
}

# group_remove ENTRY NAME
group_remove() {
  [ "$1" ] || return 0
  if command -v groupdel >/dev/null; then groupdel -- "$2"; else delgroup "$2"; fi
}
