# shellcheck shell=sh disable=SC2154
# Warnings, where sshd makes something else of the keys than the step says.

# sshd reads the file as the account, and trusts it only if nobody else can write to it or to a folder up to the home.
keys_warn_if_ignored() {
  keys_warn_if_unread
  set -- "$keys_path"
  keys_above=$keys_path
  while [ "$keys_above" ] && [ "$keys_above" != "${has_home%/}" ]; do
    keys_above=${keys_above%/*}
    set -- "$@" "${keys_above:-/}"
  done
  keys_modes=$(stat -L -c '%u %g %A %n' -- "$@" 2>/dev/null)$nl || return 0
  while [ "$keys_modes" ]; do
    keys_fault "${keys_modes%%"$nl"*}"
    keys_modes=${keys_modes#*"$nl"}
    [ "$keys_why" ] || continue
    grep -qsiE '^[[:space:]]*StrictModes[[:space:]=]+no' /etc/ssh/sshd_config /etc/ssh/sshd_config.d/*.conf &&
      [ "${keys_why#*cannot read}" = "$keys_why" ] && continue
    warn_user "sshd will ignore the keys in $keys_path: $keys_why"
    return 0
  done
}

# Sets $keys_why from "UID GID PERMISSIONS PATH", or empties it.
keys_fault() {
  keys_why=''
  set -- "${1%% *}" "${1#* }"
  set -- "$1" "${2%% *}" "${2#* }"
  set -- "$1" "$2" "${3%% *}" "${3#* }"
  case $1:$3 in
    "$has_uid":* | 0:d* | 0:-???r* | 0:-??????r*) ;;
    0:*) keys_why="$keys_user cannot read it" ;;
    *) keys_why="$4 belongs to another account" ;;
  esac
  case $3 in
    ????????w?) keys_why="$4 is writable by everybody" ;;
    ?????w*) keys_private_group "$2" || keys_why="$4 is writable by its group" ;;
  esac
}

# Debian's sshd makes an exception for a group with no other member.
keys_private_group() {
  [ -e /etc/debian_version ] && [ "$1" = "$has_gid" ] || return
  case $(group_entries "$1") in "$keys_user":*: | "$keys_user":*:"$keys_user") return 0 ;; esac
  return 1
}

keys_warn_if_unread() {
  keys_setting=$(grep -hsiE '^[[:space:]]*AuthorizedKeysFile[[:space:]=]' /etc/ssh/sshd_config /etc/ssh/sshd_config.d/*.conf) || :
  [ "$keys_setting" ] || return 0
  keys_setting=$(sshd -T -C "user=$keys_user,host=localhost,addr=127.0.0.1" 2>/dev/null | sed -n 's/^authorizedkeysfile //p')
  [ "$keys_setting" ] || return 0
  keys_files=$(files=$keys_setting h=${has_home%/} u=$keys_user U=$has_uid awk 'BEGIN {
    count = split(ENVIRON["files"], file, " ")
    for (n = 1; n <= count; n++) {
      rest = (file[n] ~ /^(\/|%h)/ ? "" : "%h/") file[n]
      for (path = ""; match(rest, /%[huU]/); rest = substr(rest, RSTART + 2)) {
        path = path substr(rest, 1, RSTART - 1) ENVIRON[substr(rest, RSTART + 1, 1)]
      }
      print path rest
    }
  }')$nl
  while [ "$keys_files" ]; do
    keys_file=${keys_files%%"$nl"*} keys_files=${keys_files#*"$nl"}
    # Newer versions take patterns.
    # shellcheck disable=SC2254
    case $keys_path in $keys_file) return 0 ;; esac
    # shellcheck disable=SC3013
    [ ! "$keys_file" -ef "$keys_path" ] || return 0
  done
  warn_user "sshd does not read $keys_path: its AuthorizedKeysFile is $keys_setting"
}

# By default sshd reads a second file, so a key that is removed from the first may still log in.
keys_warn_of_second_file() {
  [ -z "$keys_given" ] && [ -f "${keys_path}2" ] && [ ! -L "${keys_path}2" ] || return 0
  case $(keys_program differences "${keys_path}2" 2>/dev/null) in
    *'not listed'* | *'wanted absent'*) warn_user "${keys_path}2 holds a key that this step does not allow, and sshd may read that file too" ;;
  esac
}
