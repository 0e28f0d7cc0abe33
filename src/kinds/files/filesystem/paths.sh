# Changing paths as root, where another account may own a folder on the way and plant links in it.

# Sets $real to the path with its links resolved; its end need not exist. Forks only where there is a link.
resolve_path() {
  real='' resolve_rest=$1 resolve_hops=0
  while [ -n "$resolve_rest" ]; do
    resolve_name=${resolve_rest%%/*}
    case $resolve_rest in */*) resolve_rest=${resolve_rest#*/} ;; *) resolve_rest= ;; esac
    if [ "$resolve_name" = .. ]; then
      real=${real%/*}
    elif [ "${resolve_name:-.}" = . ]; then
      continue
    elif [ -L "$real/$resolve_name" ]; then
      resolve_hops=$((resolve_hops + 1))
      [ $resolve_hops -le 40 ] || fail "$1: too many levels of symbolic links"
      resolve_to=$(readlink -- "$real/$resolve_name") || fail "cannot read the link $real/$resolve_name"
      require_trusted_link "$real/$resolve_name"
      case $resolve_to in /*) real= ;; esac
      resolve_rest=$resolve_to/$resolve_rest
    else
      real=$real/$resolve_name
    fi
  done
  real=${real:-/}
}

# Like resolve_path, but a link at the very end is left as it is.
resolve_parent() {
  resolve_path "${1%/*}"
  real=${real%/}/${1##*/}
}

# Another account's link is followed only to something that this account owns anyway.
require_trusted_link() {
  link_owner=$(stat -c %u -- "$1") || fail "cannot read the link $1"
  [ "$link_owner" = 0 ] || [ "$link_owner" = "$(id -u)" ] ||
    [ "$link_owner" = "$(stat -L -c %u -- "$1" 2>/dev/null)" ] ||
    fail "not following the link $1: it belongs to $(stat -c %U -- "$1"), who does not own what it leads to"
}

# Enters a resolved folder. From there, names stay put even if someone swaps a folder above for a link.
enter_directory() {
  cd -P -- "${1:-/}" 2>/dev/null || fail "cannot enter the directory ${1:-/}"
  [ "$PWD" = "${1:-/}" ] || fail "$1 was replaced by a link while urk worked on it"
}

# Enters a resolved folder, and makes it and its parents first where they are missing. Leaves the umask at 022.
enter_new_directory() {
  umask 022
  [ -d "${1:-/}" ] || mkdir -p -- "$1" || fail "cannot create the directory $1"
  enter_directory "$1"
}

# apply_attributes NAME OWNER GROUP MODE, each of which may be empty. NAME must be one that nobody can swap.
apply_attributes() {
  if [ -n "$2$3" ]; then chown -- "$2${3:+:$3}" "$1" || return; fi
  # With fewer than five digits, GNU chmod keeps the setgid bit of a directory.
  if [ -n "$4" ]; then chmod -- "00$4" "$1" || return; fi
}

# set_attributes PATH OWNER GROUP MODE, on a file or directory that exists.
set_attributes() {
  [ -n "$2$3$4" ] || return 0
  resolve_path "$1"
  # shellcheck disable=SC2094 # nothing is written to it
  if [ ! -r "$real" ]; then
    apply_attributes "$real" "$2" "$3" "$4"
  elif [ -f "$real" ] || [ -d "$real" ]; then
    { [ "$(readlink /proc/self/fd/0)" = "$real" ] && apply_attributes /proc/self/fd/0 "$2" "$3" "$4"; } <"$real"
  else
    false
  fi || fail "cannot set the owner or mode of $1"
}

# make_directory PATH OWNER GROUP MODE. Missing parents get the mode 0755. Leaves the resolved path in $real.
make_directory() {
  directory_origin=$PWD
  resolve_path "$1"
  if [ -d "$real" ]; then
    set_attributes "$@"
    return 0
  fi
  [ ! -e "$real" ] || fail "$1 exists, and is not a directory"
  enter_new_directory "${real%/*}"
  [ -z "$4" ] || umask 077
  mkdir -- "${real##*/}" || fail "cannot create the directory $1"
  umask 022
  enter_directory "$real"
  apply_attributes . "$2" "$3" "$4" || fail "cannot set the owner or mode of $1"
  cd -- "$directory_origin" 2>/dev/null || :
}

# Removes a file or a link, never what the link leads to.
remove_file() {
  [ -L "$1" ] || [ ! -d "$1" ] || fail "$1 is a directory: remove it with the kind \"directory\""
  remove_tree "$1"
}

# Removes whatever is at the path, unless a file system is mounted there or below.
remove_tree() (
  [ -e "$1" ] || [ -L "$1" ] || exit 0
  resolve_parent "$1"
  if [ -d "$real" ] && [ ! -L "$real" ]; then
    mounted=$(mounts_within "$real")
    [ -z "$mounted" ] || fail "not removing $1: a file system is mounted at ${mounted%%"$nl"*}"
  fi
  enter_directory "${real%/*}"
  rm -rf -- "${real##*/}"
)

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
  trap '[ -z "$leftover" ] || rm -rf -- "$leftover"' EXIT
  trap 'exit 129' HUP
  trap 'exit 130' INT
  trap 'exit 141' PIPE
  trap 'exit 143' TERM
}

# Makes and enters a private folder, $stage, inside a resolved one. Its name is fixed, so that what a killed run left
# is removed here.
enter_stage() {
  stage=${1%/}/.urk~
  enter_directory "$1"
  rm -rf .urk~
  mkdir -m 700 .urk~ || fail "cannot write in $1"
  remove_on_exit "$stage"
  enter_directory "$stage"
  # shellcheck disable=SC3067 # every shell that urk runs in has -O
  [ -O . ] || fail "$stage was replaced while urk worked on it"
}
