# shellcheck shell=sh disable=SC2154

# Sets $zone_now to the name that /etc/localtime links to, or to $1 if it is a copy of that zone.
timezone_look() {
  if [ -L /etc/localtime ]; then
    zone_now=$(readlink /etc/localtime)
    zone_now=${zone_now##*/zoneinfo/}
    [ -e /etc/localtime ] || zone_now="$zone_now, which is not installed"
  elif cmp -s /etc/localtime "/usr/share/zoneinfo/$1"; then
    zone_now=$1
  else
    zone_now=unnamed
  fi
  zone_noted=$1
  [ ! -f /etc/timezone ] || read -r zone_noted </etc/timezone || :
}

timezone_check() {
  if [ -f /etc/timezone ] && [ ! -r /etc/timezone ]; then
    cannot_look 'cannot read /etc/timezone'
    return
  fi
  timezone_look "$1"
  [ "$zone_now" = "$1" ] || drift "the time zone is $zone_now"
  [ "$zone_noted" = "$1" ] || drift "/etc/timezone has ${zone_noted:-no name}"
}

timezone_apply() {
  [ -d /usr/share/zoneinfo ] || fail_unchanged 'this host has no time zones: install tzdata first'
  [ "$(head -c 4 "/usr/share/zoneinfo/$1" 2>/dev/null)" = TZif ] || fail_unchanged "there is no time zone $1"
  timezone_look "$1"
  if [ "$zone_now" != "$1" ]; then
    remove_on_exit /etc/.localtime.urk~
    ln -sfn "/usr/share/zoneinfo/$1" /etc/.localtime.urk~ || fail_unchanged 'cannot write in /etc'
    mv -f /etc/.localtime.urk~ /etc/localtime || fail_unchanged 'cannot replace /etc/localtime'
    note_change
  fi
  [ "$zone_noted" = "$1" ] || write_file /etc/timezone '' '' '' printf '%s\n' "$1"
}
