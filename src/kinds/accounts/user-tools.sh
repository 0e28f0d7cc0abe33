# shellcheck shell=sh disable=SC2154
# The same jobs with the shadow suite and with BusyBox.

# shadow_create GROUP SHELL
shadow_create() {
  case $want_folder in true | usual) user_option=-m ;; *) user_option=-M ;; esac
  if [ "$want_home" ] && [ "$user_option" = -m ]; then (umask 022 && mkdir -p -- "${want_home%/*}/"); fi
  if [ "$1" ]; then set -- -g "$1" ${2:+-s "$2"}; else set -- -U ${2:+-s "$2"}; fi
  useradd "$@" "$user_option" ${want_system:+-r} ${want_uid:+-u "$want_uid"} ${want_home:+-d "$want_home"} -- "$user"
}

shadow_modify() {
  set --
  [ "${want_uid:-$has_uid}" = "$has_uid" ] || set -- "$@" -u "$want_uid"
  [ "$new_gid" = "$has_gid" ] || set -- "$@" -g "$new_gid"
  [ "${want_comment:-$has_comment}" = "$has_comment" ] || set -- "$@" -c "$want_comment"
  [ "${want_home:-$has_home}" = "$has_home" ] || set -- "$@" -d "$want_home"
  [ "${want_shell:-$has_shell}" = "$has_shell" ] || set -- "$@" -s "$want_shell"
  [ $# = 0 ] || usermod "$@" -- "$user"
}

shadow_join() {
  usermod -a -G "$1" -- "$user"
}

shadow_expire() {
  chage -E "$want_expiry" -- "$user"
}

# Not through chpasswd, which would count this as a change of password, and so lift the duty to change it.
shadow_lock() {
  if [ "$new_lock" ]; then
    usermod -L -- "$user"
  elif [ "$has_hash" = "$has_lock" ]; then
    entry_field "$shadow" 3
    usermod -p '*' -- "$user"
    chage -d "${field:--1}" -- "$user"
  else
    while [ "$has_lock" ]; do
      usermod -U -- "$user"
      has_lock=${has_lock#?}
    done
  fi
}

# Without a home at first: adduser would take over a folder that is already there.
busybox_create() {
  [ "$1" ] || user_own_group
  user_entry=$(group_entries "${1:-$user}")
  adduser -D -H -G "${user_entry%%:*}" -s "${2:-/bin/sh}" ${want_system:+-S} ${want_uid:+-u "$want_uid"} \
    ${want_home:+-h "$want_home"} -- "$user"
  # adduser locks the account, and an sshd without PAM then refuses even its keys.
  user_set_hash '*'
  [ "$want_folder" != usual ] || want_folder=true
}

busybox_modify() {
  if [ "${want_uid:-$has_uid}" != "$has_uid" ]; then
    entry_edit passwd 1 "$user" 3 "$want_uid"
    if [ "$has_uid" != 0 ] && [ "$(stat -c %u -- "$has_home" 2>/dev/null)" = "$has_uid" ]; then
      find "$has_home" -xdev -user "$has_uid" -exec chown -h "$want_uid" {} +
    fi
  fi
  [ "$new_gid" = "$has_gid" ] || entry_edit passwd 1 "$user" 4 "$new_gid"
  [ "${want_comment:-$has_comment}" = "$has_comment" ] || entry_edit passwd 1 "$user" 5 "$want_comment"
  [ "${want_home:-$has_home}" = "$has_home" ] || entry_edit passwd 1 "$user" 6 "$want_home"
  [ "${want_shell:-$has_shell}" = "$has_shell" ] || entry_edit passwd 1 "$user" 7 "$want_shell"
}

busybox_join() {
  addgroup -- "$user" "$1"
}

busybox_expire() {
  entry_edit shadow 1 "$user" 8 "${want_expiry#-1}"
}

busybox_lock() {
  if [ "$shadow" ]; then entry_edit shadow 1 "$user" 2 "$new_hash"; else user_set_hash "$new_hash"; fi
}
