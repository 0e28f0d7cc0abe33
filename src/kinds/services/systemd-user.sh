# shellcheck shell=sh disable=SC2034,SC2154
# Which systemd is meant: the host's, or an account's own.

# systemd_address [ACCOUNT]. Fails if there is no such account.
systemd_address() {
  unit_user=${1-} unit_scope=system unit_home=/etc/systemd/system
  [ "$unit_user" ] || return 0
  unit_uid=$(id -u -- "$unit_user" 2>/dev/null) || return
  unit_scope=user unit_home=$(getent passwd "$unit_user" | cut -d: -f6)/.config/systemd/user
}

systemd_ctl() {
  if [ -z "${unit_user-}" ]; then
    systemctl "$@"
    return
  fi
  set -- env -u DBUS_SESSION_BUS_ADDRESS -u XDG_CONFIG_HOME "XDG_RUNTIME_DIR=/run/user/$unit_uid" systemctl --user "$@"
  # Not runuser: its PAM session could itself start or stop the account's systemd.
  if [ "$(id -u)" = "$unit_uid" ]; then
    "$@"
  else
    setpriv --reuid "$unit_uid" --regid "$(id -g -- "$unit_user")" --init-groups --reset-env "$@"
  fi
}

systemd_user_runs() {
  systemctl is-active --quiet "user@$unit_uid.service"
}

# The observer, for keys "ACCOUNT/NAME". It starts nothing: without its systemd, an account's services are stopped.
user_service_states() {
  for unit_request; do
    if [ ! -d /run/systemd/system ] || ! systemd_address "${unit_request%%/*}"; then
      echo 'missing stopped false'
    elif systemd_user_runs; then
      systemd_states "${unit_request#*/}"
    else
      case $(SYSTEMD_OFFLINE=1 systemd_ctl is-enabled -- "${unit_request#*/}" 2>/dev/null) in
        enabled) echo 'found stopped true' ;;
        masked) echo 'masked stopped false' ;;
        static | alias) echo 'found stopped fixed' ;;
        *) echo 'found stopped false' ;;
      esac
    fi
  done
  unit_user=
}

# Unless the account lingers, its systemd ends with its last login, and does not start at boot.
systemd_check_linger() {
  [ -e "/var/lib/systemd/linger/$1" ] || drift "the systemd of $1 does not run without a login"
}

# systemd_require_own_folder ACCOUNT NAME. Where it cannot make its links, systemd only says that a file does not exist.
systemd_require_own_folder() {
  systemd_address "$1" || return 0
  case $(user_service_states "$1/$2") in *' true'* | *' fixed'*) return 0 ;; esac
  unit_folder=$unit_home/default.target.wants
  while [ "$unit_folder" ] && [ ! -d "$unit_folder" ]; do unit_folder=${unit_folder%/*}; done
  case $(stat -L -c %u:%A -- "$unit_folder/") in "$unit_uid":* | *:?????w* | *:????????w*) return 0 ;; esac
  fail_unchanged "$1 cannot enable $2, as it does not own $unit_folder: a directory step can give it that folder"
}

# systemd_enter_user ACCOUNT [linger]
systemd_enter_user() {
  [ -d /run/systemd/system ] || fail_unchanged 'only systemd has services of an account'
  systemd_address "$1" || fail_unchanged "there is no account $1"
  note_change
  [ -z "${2-}" ] || [ -e "/var/lib/systemd/linger/$1" ] || loginctl enable-linger "$1"
  systemd_user_runs || systemctl --no-ask-password start "user@$unit_uid.service" ||
    fail "the systemd of $1 does not start; on Debian it needs the package libpam-systemd"
}
