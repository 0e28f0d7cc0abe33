# shellcheck shell=sh disable=SC2034,SC2154
# Debian's update-alternatives and Red Hat's alternatives take the same commands. Only Debian's can be queried by a
# program, but both keep a group in a file of the same form: the mode, the link, the name and link of each follower, an
# empty line; then for each choice its path, its priority, and the path of each follower.

# alternative_read NAME PATH. $alternative_followers gets three lines for each follower of PATH: link, name and path.
alternative_read() {
  alternative_name=$1 alternative_path=$2
  alternative_mode='' alternative_link='' alternative_priority='' alternative_followers='' alternative_current=''
  alternative_trouble='this host has no update-alternatives'
  command -v update-alternatives >/dev/null || return
  for alternative_file in "/var/lib/dpkg/alternatives/$1" "/var/lib/alternatives/$1" ''; do
    [ ! -e "$alternative_file" ] || break
  done
  [ "$alternative_file" ] || return 0
  alternative_trouble="$alternative_file cannot be read"
  alternative_rest=$(wanted=$2 awk '
    NR <= 2 { print; next }
    !listed { if ($0 == "") listed = 1; else { name[++count] = $0; getline link[count] }; next }
    $0 != "" {
      own = $0 == ENVIRON["wanted"]
      if ((getline priority) <= 0) exit 1
      sub(/^@[^@]*@/, "", priority)
      if (own) print priority + 0
      for (n = 1; n <= count; n++) if ((getline path) > 0 && own && path != "") print link[n] "\n" name[n] "\n" path
    }
    END { if (!listed) exit 1 }' "$alternative_file" 2>/dev/null) || return
  alternative_rest=$alternative_rest$nl
  alternative_take && alternative_mode=$alternative_taken
  alternative_take && alternative_link=$alternative_taken
  alternative_take && alternative_priority=$alternative_taken
  alternative_followers=$alternative_rest
  alternative_current=$(readlink "/etc/alternatives/$1") || :
}

alternative_take() {
  alternative_taken=${alternative_rest%%"$nl"*} alternative_rest=${alternative_rest#*"$nl"}
}

# alternative_check NAME PATH LINK PRIORITY SELECT [FOLLOWER_LINK FOLLOWER_PATH]...
alternative_check() {
  alternative_read "$1" "$2" || { cannot_look "$alternative_trouble"; return; }
  { check_path "$2" && check_parent "${3:-$alternative_link}"; } || return 0
  [ -e "$2" ] || drift "$2 does not exist"
  if [ -z "$alternative_priority" ]; then
    drift "$2 is not one of the choices"
  elif [ "${4:-$alternative_priority}" != "$alternative_priority" ]; then
    drift "priority $alternative_priority, wanted $4"
  fi
  [ "$alternative_mode" ] || return 0
  [ "${3:-$alternative_link}" = "$alternative_link" ] || drift "its link is $alternative_link, wanted $3"
  [ "$(readlink "$alternative_link")" = "/etc/alternatives/$1" ] || drift "$alternative_link does not lead to the choice"
  case $5:$alternative_mode:$alternative_current in
    "this:manual:$2" | auto:auto:?* | keep:*:?*) ;;
    "this:auto:$2") drift 'chosen only by its priority' ;;
    auto:manual:?*) drift "$alternative_current is chosen by hand" ;;
    *) drift "the choice is ${alternative_current:-none}" ;;
  esac
  shift 5
  while [ $# != 0 ]; do
    [ "$(alternative_follower "$1" 2)" = "$2" ] || drift "$1 does not follow it to $2"
    shift 2
  done
}

# Prints the name (1) or the path (2) of the follower with the link $1.
alternative_follower() {
  printf %s "$alternative_followers" |
    link=$1 awk -v offset="$2" 'NR % 3 == 1 && $0 == ENVIRON["link"] { at = NR + offset } NR == at'
}

alternative_check_absent() {
  alternative_read "$1" "$2" || { cannot_look "$alternative_trouble"; return; }
  [ -z "$alternative_priority" ] || drift "$2 is one of the choices, wanted absent"
}

# Takes the arguments of alternative_check.
alternative_apply() {
  alternative_read "$1" "$2" || fail_unchanged "$alternative_trouble"
  [ -e "$2" ] || fail_unchanged "$2 does not exist"
  alternative_wanted_link=${3:-$alternative_link} alternative_select=$5
  [ "$alternative_wanted_link" ] || fail_unchanged "there is no alternative $1 yet, so it needs a \"link\""
  alternative_require_link "$alternative_wanted_link"
  alternative_priority=${4:-${alternative_priority:-50}}
  shift 5
  alternative_install "$@"
  case $alternative_select in
    this) update-alternatives --set "$alternative_name" "$alternative_path" ;;
    auto) update-alternatives --auto "$alternative_name" ;;
  esac
}

# Registering a choice again drops each follower that is not given again.
alternative_install() {
  alternative_count=$# alternative_given=$nl
  while [ "$alternative_count" != 0 ]; do
    alternative_require_link "$1"
    alternative_taken=$(alternative_follower "$1" 1) alternative_given=$alternative_given$1$nl
    set -- "$@" --slave "$1" "${alternative_taken:-${1##*/}}" "$2"
    shift 2
    alternative_count=$((alternative_count - 2))
  done
  alternative_rest=$alternative_followers
  while [ "$alternative_rest" ]; do
    alternative_take && alternative_kept_link=$alternative_taken
    alternative_take && alternative_kept_name=$alternative_taken
    alternative_take
    case $alternative_given in *"$nl$alternative_kept_link$nl"*) continue ;; esac
    set -- "$@" --slave "$alternative_kept_link" "$alternative_kept_name" "$alternative_taken"
  done
  update-alternatives --install "$alternative_wanted_link" "$alternative_name" "$alternative_path" "$alternative_priority" "$@"
}

# update-alternatives would record the choice, leave the file where it is, and report success.
alternative_require_link() {
  resolve_parent "$1"
  [ -L "$1" ] || [ ! -e "$1" ] || fail_unchanged "$1 is not a link, and an alternative does not replace it"
  [ -d "${1%/*}/" ] || fail_unchanged "the folder of $1 does not exist"
}

alternative_show() {
  alternative_read "$1" "$2" && printf '%s\n' "$alternative_current" "$alternative_priority"
}
