# shellcheck disable=SC2154 # the runner sets $nl, and resolve_path $real
# Making and removing paths. What an action makes on its way is taken back if it fails before keep_changes.

# Enters a resolved folder, and makes it and its parents first where they are missing. Leaves the umask at 022.
enter_new_directory() {
  umask 022
  if [ -d "${1:-/}" ]; then
    enter_directory "$1"
  else
    note_missing "$1"
    # Below a setgid folder one level at a time, so that each can be mended.
    if [ ! -d "${1%/*}/" ] && [ -g "${made_top%/*}/" ]; then
      enter_new_directory "${1%/*}"
      note_missing "$1"
    fi
    mkdir -p -- "$1" || fail_unchanged "cannot create the directory $1"
    enter_made_directory "$1"
  fi
}

# The Rust mkdir takes away the setgid bit that a new directory inherits.
enter_made_directory() {
  enter_directory "$1"
  if [ -g .. ] && [ ! -g . ]; then chmod g+s . || :; fi
}

# Notes a folder that is about to be made: $made_top is the first missing one on its way, and $made_end the last.
note_missing() {
  made_end=$1
  if [ -z "${made_top-}" ]; then
    made_top=$1
    while [ ! -e "${made_top%/*}/" ] && [ ! -e "${made_top%/*}" ]; do made_top=${made_top%/*}; done
  fi
  remove_on_exit "${leftover-}"
}

# From here on the action has changed the host, and the folders that it made stay.
keep_changes() {
  note_change
  [ -z "${made_top-}" ] || label_new "$made_top"
  made_top=''
}

# make_directory PATH OWNER GROUP MODE. Missing parents get the mode 0755. Leaves the resolved path in $real.
make_directory() {
  begin_directory "$@"
  [ -z "${made_top-}" ] || keep_changes
}

# Like make_directory, but a new one goes again unless keep_changes follows.
begin_directory() {
  directory_origin=$PWD
  resolve_path "$1"
  if [ -d "$real" ]; then
    set_attributes "$@"
    return 0
  fi
  [ ! -e "$real" ] || fail_unchanged "$1 exists, and is not a directory"
  enter_new_directory "${real%/*}"
  note_missing "$real"
  # shellcheck disable=SC2086 # an option and its value, or nothing
  mkdir ${4:+-m 700} -- "${real##*/}" || fail_unchanged "cannot create the directory $1"
  if [ -g . ]; then mode_for "$4" 2755; else mode_for "$4" 755; fi
  enter_made_directory "$real"
  apply_attributes . "$2" "$3" "${4:+$new_mode}" || fail_unchanged "cannot set the owner or mode of $1"
  cd -- "$directory_origin" 2>/dev/null || :
}

# Removes a file or a link, never what the link leads to.
remove_file() {
  resolve_parent "$1"
  [ -L "$1" ] || [ ! -d "$1" ] || fail_unchanged "$1 is a directory: remove it with the kind \"directory\""
  remove_tree "$1"
}

# Removes whatever is at the path, unless a file system is mounted there or below.
remove_tree() {
  resolve_parent "$1"
  [ -e "$real" ] || [ -L "$real" ] || return 0
  if [ -d "$real" ] && [ ! -L "$real" ]; then
    mounted=$(mounts_within "$real")
    [ -z "$mounted" ] || fail_unchanged "not removing $1: a file system is mounted at ${mounted%%"$nl"*}"
  fi
  [ -w "${real%/*}/" ] || fail_unchanged "not removing $1: cannot write in the directory ${real%/*}/"
  note_change
  (enter_directory "${real%/*}" && remove_all "./${real##*/}")
}

# An ordinary account cannot empty its own read-only folders as they are.
remove_all() {
  rm -rf -- "$1" 2>/dev/null && return
  if [ "$(id -u)" != 0 ] && [ -d "$1" ] && [ ! -L "$1" ]; then
    find "$1" -type d ! -perm -700 -exec chmod u+rwx {} \; 2>/dev/null || :
  fi
  rm -rf -- "$1"
}

# The mount points at or below a resolved folder.
mounts_within() {
  folder=${1%/}/ LC_ALL=C awk '{
    point = $5
    gsub(/\\040/, " ", point); gsub(/\\011/, "\t", point); gsub(/\\134/, "\\", point)
    if (index(point "/", ENVIRON["folder"]) == 1) print point
  }' /proc/self/mountinfo
}

# Removes the path when the action ends, however it ends. An empty path calls that off.
remove_on_exit() {
  leftover=$1
  trap take_back EXIT
  trap 'exit 129' HUP
  trap 'exit 130' INT
  trap 'exit 141' PIPE
  trap 'exit 143' TERM
}

take_back() {
  [ -z "$leftover" ] || remove_all "$leftover" || :
  while [ -n "${made_top-}" ] && [ ${#made_end} -ge ${#made_top} ]; do
    rmdir -- "$made_end" 2>/dev/null || :
    made_end=${made_end%/*}
  done
}

# enter_stage FOLDER [NAME]: makes and enters a private folder, $stage, inside a resolved one. Its name is fixed, so
# that what a killed run left is removed here. It hands on the group of a setgid folder.
enter_stage() {
  set -- "$1" "${2:-.urk~}" 700
  stage=${1%/}/$2
  enter_directory "$1"
  if [ -e "$2" ] || [ -L "$2" ]; then remove_all "$2"; fi
  if [ -g . ]; then set -- "$1" "$2" 2700; fi
  mkdir -m "$3" "$2" || fail_unchanged "cannot write in $1"
  remove_on_exit "$stage"
  enter_directory "$stage"
  # shellcheck disable=SC3067 # every shell that urk runs in has -O
  [ -O . ] || fail_unchanged "$stage was replaced while urk worked on it"
}
