# shellcheck shell=sh disable=SC2154

# Prints "TYPE OPTIONS SOURCE" of what is mounted on top at each path, or an empty line.
mount_entries() {
  for mount_path; do
    (cd -P -- "$mount_path" 2>/dev/null && pwd) || printf '%s\n' "$mount_path"
  done | awk '
    BEGIN {
      while ((getline < "/proc/self/mounts") > 0) {
        point = $2
        gsub(/\\040/, " ", point); gsub(/\\011/, "\t", point); gsub(/\\134/, "\\", point)
        entry[point] = $3 " " $4 " " $1
      }
    }
    { print entry[$0] }'
}

# mount_wish PATH SOURCE TYPE OPTIONS COMPARABLE_OPTIONS
mount_wish() {
  mount_path=$1 mount_source=$2 mount_type=$3 mount_options=$4 mount_compared=$5
}

# Sets $mount_fault if another file system is mounted than the wanted one.
mount_compare() {
  has_type=${1%% *} has_options=${1#* } has_source=${1##* } mount_fault=''
  has_options=,${has_options%% *},
  # shellcheck disable=SC3013
  case ,$mount_options,:$mount_type in
    *,bind,* | *,rbind,*) [ "$mount_source" -ef "$mount_path" ] || mount_fault="$mount_source is not what is mounted" ;;
    *:auto | *:"$has_type" | *:"${has_type%4}" | *:fuse* | *:ntfs* | *:glusterfs | *:smb3) mount_compare_source ;;
    *) mount_fault="a file system of type $has_type is mounted, wanted $mount_type" ;;
  esac
}

# Holds if the live options agree with the one in $1.
mount_has_option() {
  mount_live=${has_options#*,"${1%%=*}"=}
  if [ "$mount_live" = "$has_options" ]; then mount_live=; else mount_live=${mount_live%%,*}; fi
  case $1 in
    exec | suid | dev | atime | diratime) [ "${has_options#*,no"$1",}" = "$has_options" ] ;;
    strictatime) [ "${has_options#*,noatime,}${has_options#*,relatime,}" = "$has_options$has_options" ] ;;
    size=*) mount_has_size "${1#*=}" ;;
    # Before Linux 5.8 this was a number.
    hidepid=*) case $mount_live:${1#*=} in 1:noaccess | 2:invisible | "${1#*=}":*) ;; *) return 1 ;; esac ;;
    commit=*) [ "${mount_live:-5}" = "${1#*=}" ] ;;
    # Left out where it is the default, which depends on the machine or the disk.
    *=*) [ "${mount_live:-${1#*=}}" = "${1#*=}" ] ;;
    *) [ "${has_options#*,"$1",}" != "$has_options" ] ;;
  esac
}

# The kernel rounds up to a page, and leaves out its default: half of the memory.
mount_has_size() {
  read -r _ mount_memory _ </proc/meminfo
  mount_live=${mount_live:-$((mount_memory / 2))}
  case $1 in
    *%)
      # A container may show less memory than the kernel counts.
      ! grep -q ' /proc/meminfo ' /proc/self/mounts || return 0
      set -- $((mount_memory * ${1%?} / 100)) $((mount_memory / 100))
      ;;
    *) set -- "${1%k}" 64 ;;
  esac
  [ $((${mount_live%k} - $1)) -lt "$2" ] && [ $(($1 - ${mount_live%k})) -lt "$2" ]
}

# Only devices can be told apart for sure; the kernel has its own spelling of other sources.
mount_compare_source() {
  case $mount_source in
    UUID=* | LABEL=* | PARTUUID=* | PARTLABEL=*)
      mount_device=/dev/disk/by-$(printf %s "${mount_source%%=*}" | tr '[:upper:]' '[:lower:]')/${mount_source#*=}
      ;;
    *) mount_device=$mount_source ;;
  esac
  if [ "$has_type" != btrfs ] && [ -b "$mount_device" ] && [ -b "$has_source" ] &&
    [ "$(stat -L -c %t:%T -- "$mount_device")" != "$(stat -L -c %t:%T -- "$has_source")" ]; then
    mount_fault="$has_source is mounted, wanted $mount_source"
  fi
}

mount_check() {
  if [ -z "$1" ]; then
    drift 'not mounted'
    return
  fi
  mount_compare "$1"
  [ -z "$mount_fault" ] || drift "$mount_fault"
  for mount_option in $mount_compared; do
    mount_has_option "$mount_option" && continue
    case $mount_option in
      ro | rw | noexec | nosuid | nodev | noatime) drift "mounted without $mount_option" ;;
      *) drift_strict "mounted without $mount_option" ;;
    esac
  done
  [ "$mount_fault" ] || mount_check_unnamed
}

mount_remember() {
  mount_table=$(cat /etc/fstab 2>/dev/null && echo .) || mount_table=.
}

# A line that does not mount would stop the next boot, so it is taken back.
mount_or_revert() {
  if [ -e "$mount_path" ]; then mount_was_there=1; else mount_was_there=; fi
  mount_now "$1" && return
  [ "$mount_was_there" ] || rmdir -- "$mount_path" 2>/dev/null || :
  write_file /etc/fstab '' '' '' printf %s "${mount_table%.}"
  if [ "$1" ] && [ -z "$(mount_entries "$mount_path")" ]; then
    mount "$mount_path" || warn_user "what was mounted at $mount_path could not be mounted again"
  fi
  fail "cannot mount $mount_path; /etc/fstab is as it was"
}

# mount reads the options from /etc/fstab, which keeps a password in them out of the process list.
mount_now() {
  if [ "$1" ]; then
    mount_compare "$1"
    if [ -z "$mount_fault" ] && ! mount_source_changed; then
      ! mount_made_read_only || mount_options=rw${mount_options:+,$mount_options}
      mount -o "remount${mount_options:+,$mount_options}" "$mount_path"
      return
    fi
    umount "$mount_path" || return
  fi
  if [ -f "$mount_source" ] && [ "$mount_type" = none ]; then
    [ -e "$mount_path" ] || write_file "$mount_path" '' '' '' true
  else
    [ -e "$mount_path" ] || make_directory "$mount_path" '' '' ''
    if [ ! "$1" ] && [ -d "$mount_path" ] && [ "$(find "$mount_path/" -mindepth 1 -maxdepth 1 | head -n 1)" ]; then
      # shellcheck disable=SC3013
      [ "$mount_source" -ef "$mount_path" ] || warn_user "the mount hides the files that $mount_path held"
    fi
  fi
  # With nofail, mount reports success for a device that is not there.
  mount "$mount_path" && [ "$(mount_entries "$mount_path")" ]
}

# Holds if the old table had another network share at this place.
mount_source_changed() {
  case $mount_source in *:/* | //*) ;; *) return 1 ;; esac
  mount_was=$(printf '%s\n' "$mount_table" | point=$mount_path awk '$1 !~ /^#/ && $2 == ENVIRON["point"] { print $1 }')
  [ "$mount_was" ] && [ "$mount_was" != "$mount_source" ]
}

# systemd makes its mount units from the table.
mount_tell_systemd() {
  [ ! -d /run/systemd/system ] || systemctl daemon-reload
}
