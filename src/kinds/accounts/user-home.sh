# shellcheck shell=sh disable=SC2154
# Making, meeting and removing a home.

user_make_home() {
  make_directory "$has_home" '' '' 0750
  (enter_directory "$real" && user_fill_home && chmod 750 . && user_hand_over_home)
}

# Filled while it is still root's, so that the account cannot redirect the copy.
user_fill_home() {
  [ -d /etc/skel ] || return 0
  for user_file in /etc/skel/* /etc/skel/.[!.]* /etc/skel/..?*; do
    [ -e "$user_file" ] || [ -L "$user_file" ] || continue
    cp -RPp -- "$user_file" . && chown -Rh -- "$has_uid:$has_gid" "./${user_file##*/}" || return
  done
}

user_hand_over_home() {
  chown "$has_uid:$has_gid" .
}

# An account's new home was there before. An empty folder of root's, such as a mount point, becomes the account's.
user_meet_home() {
  [ -d "$has_home" ] && [ -z "$home_has_owner" ] || return 0
  user_owner=$(stat -L -c %u -- "$has_home")
  [ "$user_owner" != "$has_uid" ] || return 0
  case $user_owner:$has_home in
    *:/var/empty | *:/run/*) ;;
    0:/*/?*)
      if [ -z "$(find "$has_home/" -mindepth 1 -maxdepth 1 ! -name lost+found)$(user_sharing_home)" ]; then
        resolve_path "$has_home"
        (enter_directory "$real" && user_fill_home && user_hand_over_home)
        return
      fi
      ;;
  esac
  warn_user "the home $has_home was there already, and stays with its owner $(stat -L -c %U -- "$has_home"): a directory step can give it to $user"
}

# Prints another account whose home is this one, or lies inside it.
user_sharing_home() {
  user=$user home=${has_home%/}/ awk -F : '
    $1 != ENVIRON["user"] && index($6 "/", ENVIRON["home"]) == 1 { print $1; exit }' /etc/passwd
}

# user_remove NAME REMOVE_HOME
user_remove() {
  [ "$entry" ] || return 0
  passwd_parse "$entry"
  user=$1
  [ "$user" != root ] || fail_unchanged 'not removing root'
  if [ "$2" ] && [ -d "$has_home" ]; then user_require_own_home; fi
  if [ -d /run/systemd/system ] && [ -e "/var/lib/systemd/linger/$user" ]; then user_remove_lingering "$2"; else user_delete "$2"; fi
  for user_file in "/var/spool/cron/crontabs/$user" "/var/spool/cron/$user"; do
    [ ! -f "$user_file" ] || warn_user "its crontab $user_file stays, and a later account of that name may inherit the jobs"
  done
}

user_delete() {
  if command -v userdel >/dev/null; then userdel ${1:+-r} -- "$user"; else deluser ${1:+--remove-home} "$user"; fi
}

# userdel refuses an account that has processes, and one that lingers always has its systemd.
user_remove_lingering() {
  for user_session in $(loginctl show-user -p Sessions --value "$user" 2>/dev/null); do
    case $(loginctl show-session -p Class --value "$user_session") in
      manager*) ;;
      *) fail_unchanged "not removing $user: it is logged in" ;;
    esac
  done
  note_change
  loginctl disable-linger "$user"
  systemctl stop "user@$has_uid.service"
  user_delete "$1" && return
  loginctl enable-linger "$user" 2>/dev/null || :
  fail "cannot remove $user"
}

user_require_own_home() {
  user_refusal="not removing $user with its home"
  [ "$(stat -c %u -- "$has_home")" = "$has_uid" ] || fail_unchanged "$user_refusal: $has_home belongs to another account"
  user_other=$(user_sharing_home)
  [ -z "$user_other" ] || fail_unchanged "$user_refusal: $has_home holds the home of $user_other"
  resolve_path "$has_home"
  user_other=$(mounts_within "$real")
  [ -z "$user_other" ] || fail_unchanged "$user_refusal: a file system is mounted at ${user_other%%"$nl"*}"
}
