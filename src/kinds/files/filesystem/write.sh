# shellcheck disable=SC2154 # resolve_path sets $real

# write_file PATH OWNER GROUP MODE PRODUCER [ARGUMENT...]
#
# Replaces a file, all at once or not at all, with what PRODUCER prints. An empty OWNER, GROUP or MODE keeps that of
# the old file; a new one gets 0644. Links are followed and parents are made. PRODUCER runs without `-e` and must
# return non-zero if it fails. It finds the old file at $write_old, if $write_old_size is set.
#
# Set beforehand, if wanted:
#   write_validate      shell text that must accept the new file, which is named by $URK_FILE
#   write_backup        keep the old file beside the new one
#   write_replace_link  replace a link at PATH, not the file that it leads to
write_file() {
  write_path=$1 write_owner=$2 write_group=$3 write_mode=$4 write_origin=$PWD
  shift 4
  if [ -n "${write_replace_link-}" ]; then resolve_parent "$write_path"; else resolve_path "$write_path"; fi
  write_real=$real write_old=./${real##*/}
  enter_new_directory "${real%/*}"
  write_inherit
  write_name_staged
  write_stage "$@"
  [ -z "${write_validate-}" ] || write_run_validator
  [ -z "${write_backup-}" ] || [ -z "$write_old_size" ] || write_keep_old
  mv -fT -- "$staged" "$write_old" 2>/dev/null || write_land_otherwise
  remove_on_exit ''
  if [ -z "$write_old_size" ] && [ -e /sys/fs/selinux/enforce ]; then restorecon "$write_real" 2>/dev/null || :; fi
  cd -- "$write_origin" 2>/dev/null || :
}

write_inherit() {
  write_old_size='' write_old_mode='' write_both_ours=''
  if [ -e "$write_old" ] && [ ! -L "$write_old" ]; then
    [ ! -d "$write_old" ] || fail "$write_path is a directory"
    [ -f "$write_old" ] || fail "$write_path is not a regular file"
    write_seen=$(stat -c '%u %g %a %s' -- "$write_old") || fail "cannot read $write_path"
    # shellcheck disable=SC2086 # four numbers
    set -- $write_seen
    # shellcheck disable=SC3067
    if [ -z "$write_owner$write_group" ] && [ -O "$write_old" ] && [ -G "$write_old" ]; then write_both_ours=1; fi
    write_owner=${write_owner:-$1} write_group=${write_group:-$2} write_old_mode=$3 write_old_size=$4
  fi
  write_mode=${write_mode:-${write_old_mode:-644}}
}

# The name is fixed, so that what a killed run left is removed here. Programs that read a whole folder skip such names.
write_name_staged() {
  staged=${write_old#./}
  [ ${#staged} -le 60 ] || staged=$(printf %s "$staged" | sha256sum | cut -c1-32)
  staged=.$staged.urk~
  if [ -e "$staged" ] || [ -L "$staged" ]; then rm -f -- "$staged"; fi
  [ -w . ] || fail "cannot write in the directory $PWD"
  remove_on_exit "${PWD%/}/$staged"
}

# Everything goes through the open file, never its name, which the folder's owner could swap for a link.
write_stage() {
  umask 077
  set -C
  {
    set +C
    [ -f /proc/self/fd/1 ] || fail "cannot create a temporary file beside $write_path" >&2
    "$@" || fail "$write_path was not changed: its new content could not be written" >&2
    write_set_attributes || fail "$write_path was not changed: cannot set its owner or mode" >&2
  } >"$staged" || fail "cannot create a temporary file beside $write_path"
  umask 022
}

write_set_attributes() {
  # shellcheck disable=SC3067 # every shell that urk runs in has -O and -G
  if [ -z "$write_both_ours" ] || [ ! -O /proc/self/fd/1 ] || [ ! -G /proc/self/fd/1 ]; then
    apply_attributes /proc/self/fd/1 "$write_owner" "$write_group" '' || return
  fi
  if [ -n "$write_old_size" ]; then
    # Keeps an access control list, where cp can.
    if [ $((0$write_mode)) -eq $((0$write_old_mode)) ]; then
      cp -P --attributes-only --preserve=mode -- "$write_old" /proc/self/fd/1 2>/dev/null || :
    fi
    if [ -e /sys/fs/selinux/enforce ]; then chcon --reference="$write_old" /proc/self/fd/1 2>/dev/null || :; fi
  fi
  apply_attributes /proc/self/fd/1 '' '' "$write_mode"
}

write_run_validator() {
  (
    export URK_FILE="${PWD%/}/$staged"
    cd -- "$write_origin" 2>/dev/null || :
    printf %s "$write_validate" | sh -e /proc/self/fd/3 3<&0 </dev/null
  ) || fail "$write_path was not changed: validate refused the new content"
}

write_keep_old() {
  write_kept=$write_old.$(date -u +%Y%m%dT%H%M%SZ)~
  while [ -e "$write_kept" ] || [ -L "$write_kept" ]; do write_kept=$write_kept~; done
  ln -- "$write_old" "$write_kept" 2>/dev/null || (umask 077 && set -C && cat -- "$write_old" >"$write_kept") ||
    fail "$write_path was not changed: cannot keep a backup"
  printf 'kept the old file as %s\n' "${PWD%/}/${write_kept#./}"
}

# An older BusyBox has no `mv -T`, and a mount point cannot be renamed over.
write_land_otherwise() {
  [ ! -L "$write_old" ] || rm -f -- "$write_old"
  if [ -z "$(mounts_within "$write_real")" ]; then
    mv -f -- "$staged" "$write_old" || fail "cannot replace $write_path"
    return 0
  fi
  # A mode that tightens must do so before the content arrives, and nothing may stop the copy half way.
  trap '' HUP INT TERM
  apply_attributes "$write_old" "$write_owner" "$write_group" "$write_mode" || fail "cannot write $write_path"
  cat -- "$staged" >"$write_old" || fail "cannot write $write_path, which is a mount point"
  rm -f -- "$staged"
}
