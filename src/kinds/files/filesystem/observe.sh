# shellcheck disable=SC2154 # the runner sets $nl
# Bulk observers of paths. Each prints one line for each path, and an empty one where there is nothing to see.

# MODE:UID:GID:USER:GROUP:SIZE:PATH of what each path leads to.
stat_paths() {
  observe_each -e 'stat -L -c %a:%u:%g:%U:%G:%s:%n' "$@"
}

# What sha256sum says of each regular file.
digest_paths() {
  observe_each -f sha256sum "$@"
}

# Keys are SIZE:PATH. A file of another size differs anyway, and is not read.
digest_sized_paths() {
  for observed_key; do
    observed_path=${observed_key#*:}
    if [ -f "$observed_path" ] && [ "$(stat -L -c %s -- "$observed_path")" = "${observed_key%%:*}" ]; then
      digest_paths "$observed_path"
    else
      echo
    fi
  done
}

# The text of each symbolic link. GNU readlink takes them all at once, BusyBox's only one.
link_targets() {
  if [ $# -gt 1 ] && [ -L "$1" ] && observed_lines=$(readlink -- "$@" 2>/dev/null); then
    case $observed_lines in
      *"$nl"*) printf '%s\n' "$observed_lines" | awk -v count=$# '
        { lines[NR] = $0 } END { if (NR != count) exit 1; for (i = 1; i <= NR; i++) print lines[i] }' && return ;;
    esac
  fi
  for observed_path; do
    observed_lines=
    [ ! -L "$observed_path" ] || observed_lines=$(readlink -- "$observed_path")
    case $observed_lines in
      *"$nl"*) echo ;;
      *) printf '%s\n' "$observed_lines" ;;
    esac
  done
}

# observe_each TEST COMMAND PATH...: COMMAND prints a line that ends in the path, for those paths that pass TEST.
# shellcheck disable=SC2086 # the command is several words
observe_each() {
  observed_test=$1 observed_command=$2 observed_count=0
  shift 2
  for observed_path; do
    if test "$observed_test" "$observed_path"; then observed_count=$((observed_count + 1)); fi
  done
  if [ $observed_count -eq 0 ]; then
    for observed_path; do echo; done
  elif [ $observed_count -eq $# ] && observed_lines=$($observed_command -- "$@" 2>/dev/null); then
    printf '%s\n' "$observed_lines"
  else
    for observed_path; do
      if test "$observed_test" "$observed_path"; then printf '%s\0' "$observed_path"; fi
    done | xargs -0 $observed_command -- 2>/dev/null | align_lines "$@"
  fi
}

# Lines go by name, so that a file that vanishes or cannot be read does not shift the others.
align_lines() {
  IFS= read -r observed_line || :
  for observed_path; do
    observed_name=$observed_path
    case $observed_line in \\*) observed_name=$(printf '%s\n' "$observed_path" | sed 's/\\/&&/g') ;; esac
    if [ -n "$observed_line" ] && [ "/${observed_line#*/}" = "$observed_name" ]; then
      printf '%s\n' "$observed_line"
      IFS= read -r observed_line || :
    else
      echo
    fi
  done
}

# has_digest OBSERVED DIGEST. GNU sha256sum starts the line with a backslash if the name holds one.
has_digest() {
  case $1 in "$2 "* | "\\$2 "*) return 0 ;; esac
  return 1
}

# check_attributes OBSERVED OWNER GROUP MODE: reports each given attribute that differs.
check_attributes() {
  if [ -z "$1" ]; then
    [ -z "$2$3$4" ] || cannot_look 'its owner and mode cannot be read'
    return 0
  fi
  parse_attributes "$1"
  is_account passwd "$2" "$seen_uid" "$seen_user" || drift_account owner "$2" "$seen_uid" "$seen_user"
  is_account group "$3" "$seen_gid" "$seen_group" || drift_account group "$3" "$seen_gid" "$seen_group"
  case $4 in '' | "$seen_mode") return 0 ;; esac
  mode_for "$4" "$seen_mode"
  [ "$new_mode" = "$seen_mode" ] || drift "mode $seen_mode, wanted $new_mode"
}

# drift_account WHAT WANTED ID NAME
drift_account() {
  if [ "$4" = UNKNOWN ]; then drift "$1 $3, wanted $2"; else drift "$1 $4, wanted $2"; fi
}

# check_regular PATH: succeeds for a file, and otherwise reports what is there.
check_regular() {
  check_path "$1" || return
  [ ! -f "$1" ] || return 0
  if [ -d "$1" ]; then
    drift 'is a directory, wanted a file'
  elif [ -e "$1" ]; then
    drift 'is not a regular file'
  else
    drift missing
  fi
  return 1
}

# check_digest PATH OBSERVED DIGEST COMPLAINT. Its owner can mend a file that nobody may read.
# shellcheck disable=SC3067 # every shell that urk runs in has -O
check_digest() {
  has_digest "$2" "$3" && return
  if [ -n "$2" ] || [ -r "$1" ]; then
    drift "$4"
  elif [ -O "$1" ]; then
    drift 'cannot be read'
  else
    cannot_look "cannot read $1: permission denied"
  fi
}

check_absent() {
  check_parent "$1" || return 0
  if [ -e "$1" ] || [ -L "$1" ]; then drift 'exists, wanted absent'; fi
}
