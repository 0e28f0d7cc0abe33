# shellcheck disable=SC2154,SC3067 # the runner sets $nl; every shell that urk runs in has -O
# The link guard. Another account may own a folder on the way and plant links in it, so every path that a kind reads or
# changes goes through resolve_path.

# Sets $real to the path with its links resolved; its end need not exist. Forks only where there is a link.
resolve_path() {
  real='' resolve_rest=$1 resolve_hops=0
  while [ -n "$resolve_rest" ]; do
    resolve_name=${resolve_rest%%/*}
    case $resolve_rest in */*) resolve_rest=${resolve_rest#*/} ;; *) resolve_rest= ;; esac
    if [ "$resolve_name" = .. ]; then
      real=${real%/*}
    elif [ "$resolve_name" = . ]; then
      require_open_folder "$real"
    elif [ -z "$resolve_name" ]; then
      continue
    elif [ -L "$real/$resolve_name" ]; then
      resolve_hops=$((resolve_hops + 1))
      [ $resolve_hops -le 40 ] || fail_unchanged "$1: too many levels of symbolic links"
      resolve_to=$(readlink -- "$real/$resolve_name") || fail_unchanged "cannot read the link $real/$resolve_name"
      require_trusted_link "$real/$resolve_name" "$resolve_to"
      case $resolve_to in /*) real= ;; esac
      resolve_rest=$resolve_to/$resolve_rest
    else
      [ -e "$real/$resolve_name" ] || require_open_folder "$real"
      real=$real/$resolve_name
    fi
  done
  real=${real:-/}
}

# Like resolve_path, but a link at the very end is left as it is.
resolve_parent() {
  resolve_path "${1%/*}/."
  real=${real%/}/${1##*/}
}

# In a closed folder every name seems to be missing. BusyBox's `test -x` knows no ACLs, so the kernel is asked.
is_closed_folder() {
  [ -d "$1" ] && [ ! -e "$1/." ]
}

require_open_folder() {
  if is_closed_folder "$1"; then fail_unchanged "cannot look into $1: permission denied"; fi
}

# require_trusted_link LINK TEXT. Whoever can place a link must gain nothing by having it followed.
require_trusted_link() {
  link_path=$1 link_folder=$1 link_end='' link_movers=' '
  case $2 in /*) link_text=$2 ;; *) link_text=${1%/*}/$2 ;; esac
  set -- "$1"
  while [ -n "$link_folder" ]; do
    link_folder=${link_folder%/*}
    set -- "${link_folder:-/}" "$@"
  done
  link_seen=$(stat -c '%u:%g:%a:%U:%G' -- "$@") || fail_unchanged "cannot read the link $link_path"
  link_parse "${link_seen##*"$nl"}"
  if [ "$link_uid" != 0 ] && [ "$link_uid" != "$(id -u)" ]; then
    link_see_end
    [ "$link_uid" = "$link_end_uid" ] || link_refuse "it belongs to $link_user, who does not own what it leads to"
    return 0
  fi
  while [ $# -gt 1 ]; do
    link_parse "${link_seen%%"$nl"*}"
    link_judge_folder "$1"
    link_seen=${link_seen#*"$nl"}
    shift
  done
}

link_parse() {
  link_uid=${1%%:*} link_group=${1#*:}
  link_gid=${link_group%%:*} link_group=${link_group#*:}
  link_mode=$((0${link_group%%:*})) link_group=${link_group#*:}
  link_user=${link_group%%:*} link_group=${link_group#*:}
  [ "$link_user" != UNKNOWN ] || link_user=$link_uid
}

link_see_end() {
  [ -z "$link_end" ] || return 0
  link_end=$(readlink -f -- "$link_text") || link_end=nowhere
  # shellcheck disable=SC2046 # three numbers
  set -- $(stat -L -c '%u %g %a' -- "$link_text" 2>/dev/null || echo none none 0)
  link_end_uid=$1 link_end_gid=$2 link_end_mode=$((0$3))
}

# Whoever can write in a folder above a link can move it. It is followed only to what is theirs, or in that folder.
link_judge_folder() {
  if [ "$link_uid" != 0 ]; then
    [ ! -O "$1" ] || return 0
    link_mover=$link_user
  elif [ $((link_mode & 01000)) != 0 ] || [ $((link_mode & 022)) = 0 ]; then
    return 0
  elif [ $((link_mode & 02)) != 0 ] || has_acl "$1"; then
    link_mover='other accounts'
  else
    # Distributions give these groups /usr/local and /var/log.
    case $link_group in root | wheel | sudo | staff | syslog) return 0 ;; esac
    link_mover="the group $link_group"
  fi
  case $link_movers in *":$link_mover:"*) return 0 ;; esac
  link_movers=$link_movers:$link_mover:
  link_see_end
  case $link_end/ in "${1%/}"/*) return 0 ;; esac
  case $link_mover in
    'other accounts') ;;
    'the group '*) [ "$link_end_gid:$((link_end_mode & 020))" != "$link_gid:16" ] || return 0 ;;
    *) [ "$link_end_uid" != "$link_uid" ] || return 0 ;;
  esac
  link_refuse "$link_mover can rename what is in $1, and it leads out of there"
}

link_refuse() {
  fail_unchanged "not following the link $link_path: $1. If you mean what it leads to, name that path"
}

# has_acl PATH...: whether ls shows one on any. BusyBox's never does.
has_acl() {
  case $nl$(ls -ldnq -- "$@" 2>/dev/null) in *"$nl"??????????+*) return 0 ;; esac
  return 1
}

# Enters a resolved folder. From there, names stay put even if someone swaps a folder above for a link.
enter_directory() {
  cd -P -- "${1:-/}" 2>/dev/null || fail_unchanged "cannot enter the directory ${1:-/}"
  [ "$PWD" = "${1:-/}" ] || fail_unchanged "$1 was replaced by a link while urk worked on it"
}

# Opens a regular file as the descriptor 6, which /proc/self/fd/6 then names whatever happens to the path.
open_file() {
  resolve_path "$1"
  if [ ! -f "$real" ] || ! { command exec 6<"$real"; } 2>/dev/null; then
    fail_unchanged "$1 is not a file that can be read"
  fi
  require_opened 6 "$real"
}

# require_opened DESCRIPTOR RESOLVED_PATH
require_opened() {
  [ "$(readlink "/proc/self/fd/$1")" = "$2" ] || fail_unchanged "$2 was replaced while urk worked on it"
}

# The guard for a check, which must not exit: succeeds if the path may be looked at, and otherwise says why not.
# A link costs its forks once in a run. Actions and previews judge it anew.
check_path() {
  check_rest=${1#/} check_at=''
  while [ -n "$check_rest" ]; do
    check_at=$check_at/${check_rest%%/*}
    case $check_rest in */*) check_rest=${check_rest#*/} ;; *) check_rest= ;; esac
    if [ -L "$check_at" ]; then
      case ${check_trusted-} in *"$nl$check_at$nl"*) continue ;; esac
    elif [ -e "$check_at" ]; then
      continue
    elif ! is_closed_folder "${check_at%/*}"; then
      return 0
    fi
    if ! check_refusal=$(resolve_path "$check_at" 2>&1); then
      cannot_look "$check_refusal"
      return 1
    fi
    check_trusted=${check_trusted:-$nl}$check_at$nl
  done
}

# Like check_path, but a link at the very end is not followed.
check_parent() {
  check_path "${1%/*}/."
}
