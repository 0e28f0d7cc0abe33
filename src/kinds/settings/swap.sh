# shellcheck shell=sh disable=SC2154

# swap_wish PATH MEBIBYTES LIVE
swap_wish() {
  swap_path=$1 swap_size=$2 swap_live=$3
}

# The signature ends the first page, whose size depends on the machine.
swap_has_signature() {
  for swap_page in 4096 16384 65536; do
    [ "$(dd if="$swap_path" bs=1 skip=$((swap_page - 10)) count=10 2>/dev/null | tr -d '\000')" != SWAPSPACE2 ] || return 0
  done
  return 1
}

swap_in_use() {
  [ -e "$swap_path" ] && [ -r /proc/swaps ] || return
  while read -r swap_name _; do
    # shellcheck disable=SC3013
    [ ! "$swap_name" -ef "$swap_path" ] || return 0
  done </proc/swaps
  return 1
}

# Sets $swap_alias to the name of an entry in /etc/fstab that means this swap, but is not its path.
swap_has_alias() {
  [ -e "$swap_path" ] && [ -r /etc/fstab ] || return
  while read -r swap_alias _ swap_type _ || [ "$swap_type" ]; do
    if [ "$swap_type" != swap ] || [ "$swap_alias" = "$swap_path" ]; then continue; fi
    # shellcheck disable=SC3013
    case $swap_alias in
      /*) [ "$swap_alias" -ef "$swap_path" ] ;;
      [A-Z]*=*)
        swap_tag=$(blkid -c /dev/null -o value -s "${swap_alias%%=*}" "$swap_path" 2>/dev/null) &&
          case ${swap_alias#*=} in "$swap_tag" | \""$swap_tag"\") ;; *) false ;; esac
        ;;
      *) false ;;
    esac && return
  done </etc/fstab
  return 1
}

swap_has_size() {
  [ -z "$swap_size" ] || [ "$(stat -L -c %s -- "$swap_path")" = $((swap_size * 1048576)) ]
}

swap_check() {
  check_path "$swap_path" || return 0
  if [ ! -e "$swap_path" ]; then
    drift missing
  elif [ ! -r "$swap_path" ]; then
    cannot_look "cannot read $swap_path"
  elif ! swap_has_signature; then
    drift 'is not swap'
  else
    swap_has_size || drift 'its size differs'
    [ ! -f "$swap_path" ] || [ "$(stat -L -c %u:%a -- "$swap_path")" = 0:600 ] || drift 'is not for root alone'
    [ -z "$swap_live" ] || swap_in_use || drift 'is not in use'
  fi
}

swap_check_absent() {
  check_path "$swap_path" || return 0
  if swap_has_alias; then drift "/etc/fstab has it as $swap_alias"; fi
  if [ -f "$swap_path" ]; then drift 'exists, wanted absent'; elif [ "$swap_live" ] && swap_in_use; then drift 'is in use'; fi
}

swap_require_swap() {
  [ ! -e "$swap_path" ] || swap_has_signature || fail_unchanged "$swap_path is there, and is not swap: urk leaves it alone"
}

swap_require_no_alias() {
  ! swap_has_alias || fail_unchanged "/etc/fstab has $swap_path as $swap_alias: remove that entry with a line step first"
}

swap_stop() {
  swap_in_use || return 0
  [ "$swap_live" ] || fail_unchanged "$swap_path is in use, and \"live\" is off"
  note_change
  swapoff "$swap_path"
}

swap_apply() {
  swap_require_swap
  if [ ! -e "$swap_path" ] || ! swap_has_size; then
    [ "$swap_size" ] || fail_unchanged "there is no $swap_path; a \"size\" would make a file"
    [ ! -b "$swap_path" ] || fail_unchanged "$swap_path is a device, which takes no \"size\""
    write_file "$swap_path" 0 0 0600 swap_produce
  elif [ -f "$swap_path" ]; then
    set_attributes "$swap_path" 0 '' 0600
  fi
  note_change
  [ -z "$swap_live" ] || swap_in_use || swapon "$swap_path"
}

# Written out in full, since the kernel swaps to no file with holes, and on Btrfs to none with copy-on-write.
swap_produce() {
  if [ "$(df -Pk . | awk 'NR == 2 { print $4 }')" -le $((swap_size * 1024)) ]; then
    echo "the disk has no room for $swap_size MiB" >&2
    return 1
  fi
  chattr +C "$staged" 2>/dev/null || :
  dd if=/dev/zero bs=1048576 count="$swap_size" 2>/dev/null && mkswap "$staged" >/dev/null && swap_stop
}

swap_remove_file() {
  swap_stop
  [ ! -f "$swap_path" ] || remove_file "$swap_path"
}
