# shellcheck shell=sh disable=SC2034,SC2154
# Reads the observed entries $entry, $shadow and $primary, and what `user_wish` sets. An empty wish is not managed.

user_wish() {
  user=$1 want_system=$2 want_uid=$3 want_group=$4 want_comment=$5 want_home=$6 want_shell=$7 want_folder=$8
  shift 8
  want_password=$1 want_locked=$2 want_expiry=$3 home_has_owner=$4 want_groups=
  shift 4
  for user_group; do want_groups=$want_groups$user_group:; done
}

# Takes the next name off $user_rest, into $user_group. Names may hold spaces, but no colon.
user_next_group() {
  [ "$user_rest" ] && user_group=${user_rest%%:*} user_rest=${user_rest#*:}
}

# The arguments are the entries of $want_groups.
user_check() {
  entries_seen "$entry" "$primary" "$shadow" "$@" || return 0
  if [ -z "$entry" ]; then
    drift missing
    return
  fi
  passwd_parse "$entry"
  user_differs uid "$has_uid" "$want_uid"
  user_differs comment "$has_comment" "$want_comment"
  user_differs home "$has_home" "$want_home"
  user_differs shell "$has_shell" "$want_shell"
  entry_field "$primary" 3
  [ -z "$want_group" ] || [ "$field" = "$has_gid" ] || drift "primary group $has_gid, wanted $want_group"
  user_rest=$want_groups
  while user_next_group; do
    user_is_member "$1" || drift "not in the group $user_group"
    shift
  done
  if user_lacks_home; then ! check_path "$has_home" || drift "the home $has_home is missing"; fi
  if user_expiry_differs; then drift 'its day of expiry differs'; fi
  [ "$want_password$want_locked" ] || return 0
  user_hashes
  [ "${has_hash#"$has_lock"}" = "${new_hash#"$new_lock"}" ] || drift 'the password differs'
  case ${has_lock:+locked}:${new_lock:+locked} in
    :locked) drift 'not locked' ;;
    locked:) drift locked ;;
  esac
}

user_differs() {
  [ -z "$3" ] || [ "$2" = "$3" ] || drift "$1 ${2:-empty}, wanted $3"
}

# In days since 1970, and -1 for never.
user_expiry_differs() {
  entry_field "$shadow" 8
  [ "$want_expiry" ] && [ "${field:--1}" != "$want_expiry" ]
}

user_is_member() {
  entry_field "$1" 3
  [ "$field" != "$has_gid" ] || return 0
  case ,${1##*:}, in *,"$user",*) return 0 ;; esac
  return 1
}

# An account that the system brought, such as nobody, may well have a home that is not meant to exist.
user_lacks_home() {
  [ ! -d "$has_home" ] || return 1
  case $want_folder in
    true) ;;
    usual) [ "$want_home" ] || { [ "$has_uid" -ge 1000 ] && [ "$has_uid" -le 60000 ]; } ;;
    *) return 1 ;;
  esac
}

# Sets $has_hash and $new_hash, and $has_lock and $new_lock to the `!`s that they start with.
user_hashes() {
  entry_field "${shadow:-$entry}" 2
  has_hash=$field has_lock=${field%%[!\!]*}
  new_hash=${want_password:-${has_hash#"$has_lock"}}
  case $want_locked in
    true) new_lock=${has_lock:-!} ;;
    false) new_lock= ;;
    # A bare `!` only says that there is no password yet. A lock on a real one was somebody's decision.
    *) if [ "$has_hash" = "$has_lock" ]; then new_lock=; else new_lock=$has_lock; fi ;;
  esac
  # Unlocking must never leave an account that needs no password.
  [ "$new_hash$new_lock" ] || [ -z "$has_lock" ] || new_hash='*'
  new_hash=$new_lock$new_hash
}

user_apply() {
  user_rest=${want_group:+$want_group:}$want_groups
  while user_next_group; do
    [ "$user_group" = "$user" ] || [ "$(group_entries "$user_group")" ] ||
      fail_unchanged "there is no group $user_group; a group step above this one would make it"
  done
  if [ "$want_uid" ] && passwd_parse "$entry" && [ "$has_uid" != "$want_uid" ]; then require_free_id passwd "$want_uid"; fi
  note_change
  [ "$want_group" != "$user" ] || user_own_group
  if command -v useradd >/dev/null; then user_tools=shadow; else user_tools=busybox; fi
  user_moves_in=
  [ "$entry" ] || { user_moves_in=1 && user_create; }
  user_read
  [ "${want_home:-$has_home}" = "$has_home" ] || user_moves_in=1
  user_modify
  user_read
  user_rest=$want_groups
  while user_next_group; do
    user_entry=$(group_entries "$user_group")
    user_is_member "$user_entry" || "${user_tools}_join" "${user_entry%%:*}"
  done
  if user_lacks_home; then user_make_home; elif [ "$user_moves_in" ] && [ "$want_folder" ]; then user_meet_home; fi
  if user_expiry_differs; then "${user_tools}_expire"; fi
  [ "$want_password$want_locked" ] || return 0
  user_hashes
  if [ "${has_hash#"$has_lock"}" != "${new_hash#"$new_lock"}" ] && [ "$want_password" ]; then
    user_set_hash "$new_hash"
  elif [ "$new_hash" != "$has_hash" ]; then
    "${user_tools}_lock"
  fi
}

# A new uid or group goes to the files in the home too, and the kernel then takes their privileges away.
user_modify() {
  user_before=
  [ "${want_uid:-$has_uid}:$new_gid" = "$has_uid:$has_gid" ] || user_before=$(user_privileged_files)
  "${user_tools}_modify"
  [ "$user_before" ] || return 0
  user_lost=$(printf '%s\n' "$user_before" | grep -vxF -e "$(user_privileged_files)" | paste -sd ' ' -) || :
  [ -z "$user_lost" ] || warn_user "the change of owner cleared the setuid bit, setgid bit or capabilities of $user_lost"
}

user_privileged_files() {
  set -- "${want_home:-$has_home}"
  [ "$1" != / ] && [ -d "$1" ] || return 0
  find "$1/" -xdev -type f \( -perm -4000 -o -perm -2000 \) 2>/dev/null || :
  getcap -r "$1/" 2>/dev/null || :
}

user_read() {
  entry=$(passwd_entries "$user") shadow=$(shadow_entries "$user") primary=''
  [ -z "$want_group" ] || primary=$(group_entries "$want_group")
  passwd_parse "$entry"
  entry_field "$primary" 3
  new_gid=${field:-$has_gid}
}

user_own_group() {
  [ -z "$(group_entries "$user")" ] || return 0
  if [ "$want_uid" ] && [ -z "$(group_entries "$want_uid")" ]; then user_gid=$want_uid; else user_gid=; fi
  group_create "$user" "$user_gid" "$want_system"
}

user_create() {
  user_group=${want_group:-$(group_entries "$user")} user_shell=$want_shell
  if [ "$want_system" ] && [ -z "$user_shell" ]; then user_shell=$(command -v nologin) || user_shell=/bin/false; fi
  "${user_tools}_create" "${user_group%%:*}" "$user_shell"
}

# Through a pipe, as an argument would show in the process list.
user_set_hash() {
  printf '%s:%s\n' "$user" "$1" | chpasswd -e
}
