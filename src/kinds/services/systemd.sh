# shellcheck shell=sh disable=SC2154

systemd_states() {
  unit_properties=Id,LoadState,ActiveState,UnitFileState,NeedDaemonReload,FragmentPath,DropInPaths
  if unit_shown=$(systemd_ctl show -p "$unit_properties" -- "$@" 2>/dev/null); then
    feed "$unit_shown$nl" systemd_read_states
  else
    for unit_id; do echo 'unknown'; done
  fi
}

# An empty line ends each unit's properties.
systemd_read_states() {
  unit_file='' unit_paths=''
  while IFS='=' read -r unit_key unit_value; do
    case $unit_key in
      Id) unit_id=$unit_value ;;
      LoadState) unit_load=$unit_value ;;
      ActiveState) unit_active=$unit_value ;;
      UnitFileState) unit_file=$unit_value ;;
      NeedDaemonReload) unit_stale=$unit_value ;;
      FragmentPath | DropInPaths) unit_paths="$unit_paths $unit_value" ;;
      '')
        systemd_print_state
        unit_file='' unit_paths=''
        ;;
    esac
  done
}

systemd_print_state() {
  case $unit_load in not-found) unit_load=missing ;; masked) ;; *) unit_load=found ;; esac
  case $unit_active in active | reloading | refreshing) unit_active=running ;; inactive) unit_active=stopped ;; esac
  case $unit_file in
    enabled) systemd_judge_enabled ;;
    static | alias | transient) unit_file=fixed ;;
    indirect) systemd_judge_indirect ;;
    generated)
      unit_file=fixed
      [ ! -x "/etc/init.d/${unit_id%.service}" ] || unit_file=$(sysv_boot "${unit_id%.service}")
      ;;
    *) unit_file=false ;;
  esac
  [ "$unit_stale" = yes ] || unit_paths=
  printf '%s\n' "$unit_load $unit_active $unit_file$unit_paths"
}

# Newer versions of systemd ask for a reload on behalf of every unit at once, so see whether this one is the cause.
# The generators' folder is made anew whenever systemd reads the units.
systemd_files_changed() {
  [ -z "${unit_user-}" ] || { [ "$service_files" ]; return; }
  for unit_path in $service_files; do
    # shellcheck disable=SC3013
    if [ ! -e "$unit_path" ] || [ "$unit_path" -nt /run/systemd/generator ]; then return 0; fi
  done
  return 1
}

# systemd itself overlooks a new file that overrides a unit, and the unit that a timer or socket starts.
systemd_read_changes() {
  if [ "$unit_user" ] || [ "$(systemd_property NeedDaemonReload "$1")" = yes ] ||
    [ "$(systemd_property LoadState "$1")" = not-found ] ||
    [ "$(find /etc/systemd/system /run/systemd/system -cnewer /run/systemd/generator 2>&1)" ]; then
    systemd_ctl daemon-reload
  fi
}

systemd_property() {
  unit_value=$(systemd_ctl show -p "$1" -- "$2")
  printf '%s\n' "${unit_value#*=}"
}

systemd_do() {
  # Earlier starts count towards a limit that would refuse this one.
  case $1 in start | restart) systemd_ctl reset-failed -- "$2" 2>/dev/null || : ;; esac
  systemd_ctl --no-ask-password "$1" -- "$2" || return
  case $1:$2 in
    stop:*) systemd_warn_of_triggers "$2" ;;
    *:ssh | *:sshd) systemd_warn_of_ssh_socket ;;
  esac
}

systemd_warn_of_triggers() {
  for unit_trigger in $(systemd_property TriggeredBy "$1"); do
    ! systemd_ctl is-active --quiet -- "$unit_trigger" || warn_user "$unit_trigger is still active, and can start $1 again"
  done
}

# Where a socket listens in sshd's place, no restart of the service moves the port.
systemd_warn_of_ssh_socket() {
  systemd_ctl is-active --quiet ssh.socket || return 0
  unit_listens=$(systemd_ctl show -p Listen ssh.socket)
  for unit_port in $(sshd -T 2>/dev/null | sed -n 's/^port //p'); do
    case $unit_listens in *[:=]"$unit_port "*) continue ;; esac
    warn_user "ssh.socket listens in place of sshd, and not on the port $unit_port: change and restart that socket"
  done
}

systemd_survives() {
  unit_run=$(systemd_property InvocationID "$1")
  case $(systemd_property Type "$1") in
    simple | exec | idle) sleep 1 ;;
    oneshot)
      [ "$2" ] || return 0
      [ "$(systemd_property RemainAfterExit "$1")" = yes ] ||
        fail "$1 ran to its end and never counts as running: use a start step, or RemainAfterExit=yes"
      ;;
    '') ;;
    *) sleep 0.3 ;;
  esac
  # With Restart=, a service that dies is soon active again, but as another invocation.
  systemd_ctl is-active --quiet -- "$1" && [ "$(systemd_property InvocationID "$1")" = "$unit_run" ]
}

# By its own name: systemctl refuses to enable an alias.
systemd_enable() {
  systemd_ctl enable -- "$(systemd_property Id "$1")"
}

systemd_disable() {
  systemd_ctl disable -- "$(systemd_property Id "$1")"
}

systemd_log() {
  journalctl --sync 2>/dev/null || :
  unit_id=$(systemd_property Id "$1")
  if [ "$unit_user" ]; then set -- "_UID=$unit_uid" "_SYSTEMD_USER_UNIT=$unit_id"; else set -- "--unit=$unit_id"; fi
  journalctl --quiet --no-pager --boot --lines=20 --output=cat "$@"
}
