# shellcheck shell=sh disable=SC2034,SC2154
# What the init systems have in common. Each back end defines the same functions under its own prefix.

init_detect() {
  if [ -d /run/systemd/system ]; then
    init=systemd
  elif command -v rc-service >/dev/null; then
    init=openrc
  else
    init=sysv
  fi
}

# Prints "PRESENCE ACTIVITY BOOT FILES..." for each name:
#   PRESENCE  found, masked, missing, or unknown if the look failed
#   ACTIVITY  running, stopped, failed, or what else the init system calls it
#   BOOT      true or false; fixed for one that cannot be switched; partly if some links are missing;
#             others:true, others:false or others:mixed for one that only enables other units
#   FILES     its unit files, if systemd thinks that it should read them again
service_states() {
  init_detect
  systemd_address
  "${init}_states" "$@"
}

service_parse() {
  service_presence=${1%% *} service_files="${1#* } "
  service_activity=${service_files%% *} service_files=${service_files#* }
  service_boot=${service_files%% *} service_files=${service_files#* }
}

service_look() {
  service_parse "$(LC_ALL=C "${init}_states" "$1")"
  [ "$service_presence" != unknown ] || fail_unchanged "cannot tell the state of $1"
}

# The arguments: a line of service_states; then the wanted state, enabled and masked, each empty if not managed; then
# the account, for one of its own services; then the name.
service_check() {
  service_parse "${1:-unknown}"
  unit_user=$5
  if [ "$service_presence" = unknown ]; then
    cannot_look 'cannot tell its state: the init system gave no answer'
    return
  fi
  if [ "$5" ] && { [ "$2" = running ] || [ "$3" = true ]; }; then systemd_check_linger "$5"; fi
  case $service_presence:$4 in
    masked:false) drift 'masked' ;;
    masked:*) ;;
    *:true) drift 'not masked' ;;
  esac
  if [ "$service_presence" = missing ]; then
    if [ "$2" = running ] || [ "$3" = true ]; then drift 'there is no such service'; fi
    [ "$2:$service_activity" = stopped:running ] || return 0
  fi
  case $2:$service_activity in
    :* | running:running | stopped:stopped | stopped:failed) ;;
    *) drift "$service_activity, not $2" ;;
  esac
  case $3:$service_boot in
    true:false) drift 'not enabled' ;;
    false:true | false:partly) drift 'enabled' ;;
    true:partly) drift_strict 'not linked to every target and alias that its unit names' ;;
    true:fixed) [ "$5" ] || systemd_warn_if_unwanted "$6" ;;
    true:others:[fm]*) drift_strict 'what it enables with Also= is not enabled' ;;
    false:others:[tm]*) drift_strict 'what it enables with Also= is enabled' ;;
  esac
  if systemd_files_changed; then drift 'its unit files changed since systemd read them'; fi
}

# The arguments: the name, then the four wishes as for service_check.
service_apply() {
  [ -z "$5" ] || [ "$3" != true ] || systemd_require_own_folder "$5" "$1"
  case $2:$3 in running:* | *:true) service_enter "$5" linger ;; *) service_enter "$5" ;; esac
  service_begin "$1"
  [ "$init" = systemd ] || [ "$4" != true ] || fail_unchanged 'only systemd can mask a service'
  if [ "$service_presence:$4" = masked:false ]; then
    note_change
    systemd_ctl unmask -- "$1"
    service_look "$1"
  fi
  if [ "$2" = running ] || [ "$3" = true ]; then service_require "$1"; fi
  case $2:$service_activity in
    running:running | :* | stopped:stopped | stopped:failed) ;;
    running:*) service_launch start "$1" lasting ;;
    *) service_stop "$1" ;;
  esac
  case $3:$service_boot in
    true:false | true:partly | true:others:[fm]*) "${init}_enable" "$1" ;;
    false:true | false:partly | false:others:[tm]*) "${init}_disable" "$1" ;;
  esac
  [ "$4" != true ] || [ "$service_presence" = masked ] || systemd_ctl mask -- "$1"
}

# The arguments: start, stop, restart or reload; the account or nothing; then the names.
service_command() {
  service_verb=$1
  if [ "$1" = stop ]; then service_enter "$2"; else service_enter "$2" linger; fi
  shift 2
  for service_name; do
    service_begin "$service_name"
    [ "$service_verb" = stop ] || service_require "$service_name"
    case $service_verb:$service_activity in
      stop:stopped | stop:failed) echo "$service_name is not running" ;;
      stop:*) service_stop "$service_name" ;;
      start:running) echo "$service_name is running already" ;;
      *:stopped | *:failed) service_launch start "$service_name" ;;
      *) service_launch "$service_verb" "$service_name" ;;
    esac
  done
}

service_enter() {
  init_detect
  if [ "$1" ]; then systemd_enter_user "$@"; else systemd_address; fi
}

service_begin() {
  [ "$init" != systemd ] || systemd_read_changes "$1"
  service_look "$1"
}

service_require() {
  case $service_presence:$init in
    masked:*) fail_unchanged "$1 is masked; a service step with \"masked: false\" lifts that" ;;
    missing:systemd) fail_unchanged "there is no service $1: systemd has no such unit" ;;
    missing:*) fail_unchanged "there is no service $1: /etc/init.d has no such script, and systemd is not running" ;;
  esac
}

service_stop() {
  note_change
  "${init}_do" stop "$1" || service_fail "$1" 'could not be stopped'
}

# An init system reports success as soon as the process exists, so look again a moment later.
# A third argument says that a job which runs to its end will not do.
service_launch() {
  note_change
  "${init}_do" "$1" "$2" || service_fail "$2" "failed to $1"
  "${init}_survives" "$2" "${3-}" || service_fail "$2" "did not keep running after the $1"
}

service_fail() {
  "${init}_log" "$1" >&2 || :
  fail "$1 $2"
}
