# shellcheck shell=sh
# OpenRC and SysV, which both keep a script for each service in /etc/init.d.

openrc_states() {
  for script_name; do
    script_state "$script_name" openrc
  done
}

sysv_states() {
  for script_name; do
    script_state "$script_name" sysv
  done
}

script_state() {
  if [ ! -x "/etc/init.d/$1" ]; then
    echo 'missing stopped false'
    return
  fi
  "${2}_do" status "$1" >/dev/null 2>&1 </dev/null && script_code=0 || script_code=$?
  case $2:$script_code in
    *:0) script_status=running ;;
    openrc:32 | sysv:1 | sysv:2) script_status=failed ;;
    *) script_status=stopped ;;
  esac
  if [ "$script_code" = 4 ] && [ "$2" = sysv ] && [ "$(id -u)" != 0 ]; then
    # The script could not read its pid file.
    echo unknown
    return
  fi
  echo "found $script_status $("${2}_boot" "$1")"
}

openrc_boot() {
  script_linked "$(find /etc/runlevels/ -name "$1" ! -path '*/shutdown/*' ! -path '*/off/*' 2>/dev/null)"
}

sysv_boot() {
  script_linked "$(find /etc/rc2.d/ /etc/rc3.d/ /etc/rc5.d/ /etc/rcS.d/ -name "S[0-9][0-9]$1" 2>/dev/null || :)"
}

script_linked() {
  if [ "$1" ]; then echo true; else echo false; fi
}

openrc_do() {
  # OpenRC takes a service that crashed for started until it is told otherwise.
  if [ "$1:${service_activity-}" = start:failed ]; then rc-service "$2" zap; fi
  rc-service "$2" "$1"
}

# A daemon gets none of this login's environment and working folder, as at boot.
sysv_do() (
  cd / && env -i "PATH=$PATH" ${LANG:+"LANG=$LANG"} "/etc/init.d/$2" "$1"
)

openrc_survives() {
  sleep 1
  openrc_do status "$1" >/dev/null 2>&1
}

sysv_survives() {
  # Not every script can tell.
  grep -q status "/etc/init.d/$1" || return 0
  sleep 1
  sysv_do status "$1" >/dev/null 2>&1
}

openrc_enable() {
  rc-update add "$1" default
}

openrc_disable() {
  for script_level in /etc/runlevels/*; do
    [ ! -L "$script_level/$1" ] || rc-update delete "$1" "${script_level##*/}" || return
  done
}

sysv_enable() {
  if command -v update-rc.d >/dev/null; then
    update-rc.d "$1" defaults && update-rc.d "$1" enable
  else
    sysv_chkconfig "$1" on
  fi
}

sysv_disable() {
  if command -v update-rc.d >/dev/null; then update-rc.d "$1" disable; else sysv_chkconfig "$1" off; fi
}

sysv_chkconfig() {
  command -v chkconfig >/dev/null || fail "this host has neither update-rc.d nor chkconfig to switch $1 $2 at boot"
  chkconfig --add "$1" && chkconfig "$1" "$2"
}

openrc_log() {
  openrc_do status "$1" || :
  script_log "$1"
}

sysv_log() {
  sysv_do status "$1" || :
  script_log "$1"
}

script_log() {
  tail -q -n 500 /var/log/messages /var/log/syslog 2>/dev/null | grep -F -e "$1" | tail -n 20
}
