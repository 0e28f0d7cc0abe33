# shellcheck shell=sh disable=SC2154

hostname_check() {
  read -r hostname_live </proc/sys/kernel/hostname
  [ "$hostname_live" = "$1" ] || drift "the live name is $hostname_live"
  if [ -e /etc/hostname ] && [ ! -r /etc/hostname ]; then
    cannot_look 'cannot read /etc/hostname'
    return
  fi
  hostname_stored
  [ "$hostname_line" = "$1" ] || drift "/etc/hostname has ${hostname_line:-no name}"
}

# Sets $hostname_line to the first line that is no comment.
hostname_stored() {
  hostname_line=
  [ -f /etc/hostname ] || return 0
  while read -r hostname_line; do
    case $hostname_line in '' | '#'*) ;; *) break ;; esac
  done </etc/hostname
}

hostname_apply() {
  read -r hostname_live </proc/sys/kernel/hostname
  if [ "$hostname_live" != "$1" ]; then
    note_change
    # /proc/sys is read-only in some containers that do allow the system call.
    if command -v hostname >/dev/null; then hostname "$1"; else printf '%s\n' "$1" >/proc/sys/kernel/hostname; fi
  fi
  hostname_stored
  [ "$hostname_line" = "$1" ] || write_file /etc/hostname '' '' '' hostname_print_file "$1"
  hostname_warn_of_cloud_init
}

hostname_warn_of_cloud_init() {
  [ -f /etc/cloud/cloud.cfg ] && [ ! -e /etc/cloud/cloud-init.disabled ] || return 0
  case $(grep -hs '^preserve_hostname:' /etc/cloud/cloud.cfg /etc/cloud/cloud.cfg.d/*.cfg | tail -n 1) in
    *:*[Tt]rue* | *:*yes*) ;;
    *) warn_user 'cloud-init may set the name back at boot: put "preserve_hostname: true" in a file in /etc/cloud/cloud.cfg.d' ;;
  esac
}

hostname_print_file() {
  [ -z "$write_old_size" ] || grep '^[[:space:]]*#' "$write_old" || :
  printf '%s\n' "$1"
}
