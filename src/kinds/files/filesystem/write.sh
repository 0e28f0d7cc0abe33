# shellcheck disable=SC2154,SC2034 # variables are shared with the runner, producers and the other libraries

# write_file PATH OWNER GROUP MODE PRODUCER [ARGUMENT...]
#
# Replaces a file, all at once or not at all, with what PRODUCER prints. An empty OWNER, GROUP or MODE keeps that of
# the old file, and its ACL and extended attributes stay. Links are followed and parents are made. PRODUCER runs
# without `-e` and must return non-zero if it fails. It finds the old file at $write_old, if $write_old_size is set,
# and what it has printed at $staged. A failure counts as no change, unless the caller has run note_change.
#
# Set beforehand, if wanted:
#   write_validate      shell text that must accept the new file, which is named by @URK_FILE@
#   write_backup        keep the old file beside the new one
#   write_replace_link  replace a link at PATH, not the file that it leads to
write_file() {
  write_path=$1 write_owner=$2 write_group=$3 write_mode=$4 write_origin=$PWD write_kept=''
  shift 4
  if [ -n "${write_replace_link-}" ]; then resolve_parent "$write_path"; else resolve_path "$write_path"; fi
  write_real=$real write_name=./${real##*/}
  enter_new_directory "${real%/*}"
  write_open_old
  write_name_staged
  write_create
  write_inherit
  [ -z "$write_hidden" ] || write_hide
  "$@" >&5 5>&- || write_refuse 'its new content could not be written'
  write_set_attributes || write_refuse 'cannot set its owner, mode or ACL'
  [ -z "$write_hidden" ] || write_show
  exec 6<&- 5>&-
  [ -z "${write_validate-}" ] || write_run_validator
  [ -z "${write_backup-}" ] || [ -z "$write_old" ] || write_keep_old
  mv -fT -- "$staged" "$write_name" 2>/dev/null || write_land_otherwise
  remove_on_exit ''
  keep_changes
  write_report
  cd -- "$write_origin" 2>/dev/null || :
}

write_refuse() {
  fail_unchanged "$write_path was not changed: $1"
}

# Both files are used through their descriptors, never their names, which the folder's owner could swap for links.
write_open_old() {
  write_old='' write_old_size='' write_links=1
  [ -e "$write_name" ] && [ ! -L "$write_name" ] || return 0
  [ ! -d "$write_name" ] || fail_unchanged "$write_path is a directory"
  [ -f "$write_name" ] || fail_unchanged "$write_path is not a regular file"
  write_old=$write_real
  if { command exec 6<"$write_name"; } 2>/dev/null; then write_old=/proc/self/fd/6; fi
}

# The names are fixed, so that what a killed run left is removed here. Programs that read a whole folder skip such names.
write_name_staged() {
  staged=${write_name#./}
  [ ${#staged} -le 60 ] || staged=$(printf %s "$staged" | sha256sum | cut -c1-32)
  write_private=.$staged.d.urk~ staged=.$staged.urk~
  if [ -e "$staged" ] || [ -L "$staged" ] || [ -e "$write_private" ]; then rm -rf -- "$staged" "$write_private"; fi
  [ -w . ] || fail_unchanged "cannot write in the directory $PWD"
  remove_on_exit "${PWD%/}/$staged"
}

# A new file with no mode of its own gets 0644, or what the folder's default ACL gives it.
write_create() {
  [ -z "$write_old$write_mode" ] || umask 077
  set -C
  if ! command exec 5>"$staged" || [ ! -f /proc/self/fd/5 ]; then
    fail_unchanged "cannot create a temporary file beside $write_path"
  fi
  set +C
  umask 022
}

# Settles the owner and mode, and whether the new file must be hidden in a private folder until it has them.
write_inherit() {
  write_hidden=''
  if [ -z "$write_old" ]; then
    if [ -n "$write_owner" ] && [ -z "$write_group" ] && [ -g . ]; then write_group=$(stat -c %g .); fi
    [ -n "$write_mode" ] || return 0
    mode_for "$write_mode" 644
    write_mode=$new_mode
    # A default ACL overrides the umask.
    [ $((0$write_mode & 4)) != 0 ] || [ "$(stat -L -c %a /proc/self/fd/5)" = 600 ] || write_hidden=1
    return 0
  fi
  write_seen=$(stat -L -c '%a %u %g %s %h' /proc/self/fd/5 . "$write_old") || write_refuse 'it cannot be read'
  # shellcheck disable=SC2086 # five numbers each, of the new file, the folder and the old file
  set -- $write_seen
  write_old_size=${14} write_links=${15}
  if [ "$write_old" != "$write_real" ] && [ "$7:$((0$6 & 022))" != "$2:0" ]; then require_opened 6 "$write_real"; fi
  parse_attributes "${11}:${12}:${13}::"
  file_mode_for "$write_owner" "$write_group" "$write_mode"
  write_mode=$new_mode write_owner=${write_owner:-$seen_uid} write_group=${write_group:-$seen_gid}
  write_staged_mode=$1 write_staged_ids=$2:$3
  # Copying an ACL sets the old mode for a moment, and a program's owner must not rewrite it before it is privileged.
  if [ "$1" != 600 ] || [ $((0$seen_mode & ~0$write_mode)) != 0 ]; then write_hidden=1; fi
  if [ $((0$write_mode & 0111)) != 0 ] && [ "$write_owner" != "$2" ]; then write_hidden=1; fi
}

write_hide() {
  rm -f -- "$staged"
  enter_stage "${write_real%/*}" "$write_private"
  write_create
}

write_show() {
  mv -f -- "$staged" .. || write_refuse 'cannot create a temporary file beside it'
  remove_on_exit "${write_real%/*}/$staged"
  enter_directory "${write_real%/*}"
  rmdir -- "$write_private"
}

write_set_attributes() {
  if [ -z "$write_old" ] || [ "$write_owner:$write_group" != "$write_staged_ids" ]; then
    change_owner "$write_owner" "$write_group" /proc/self/fd/5 || return
  fi
  if [ -n "$write_old" ] && [ "$write_staged_mode" != 600 ]; then drop_inherited_acl "$staged" "$write_real" || return; fi
  [ -z "$write_old" ] || keep_extended "$write_old" /proc/self/fd/5 "$write_real" || return
  apply_attributes /proc/self/fd/5 '' '' "$write_mode"
}

# The name is written into the text, which is right inside any quotes. One that would need quoting gets a plain alias.
write_run_validator() {
  (
    export URK_FILE="${PWD%/}/$staged"
    write_word=$URK_FILE write_text=''
    case $write_word in *[][[:space:]\"\'\`\\\$\&\|\;\<\>\(\)\{\}\*\?\#]*)
      exec 4<"$staged"
      read -r write_word _ </proc/self/stat
      write_word=/proc/$write_word/fd/4
      ;;
    esac
    while [ "${write_validate#*@URK_FILE@}" != "$write_validate" ]; do
      write_text=$write_text${write_validate%%@URK_FILE@*}$write_word write_validate=${write_validate#*@URK_FILE@}
    done
    cd -- "$write_origin" 2>/dev/null || :
    printf %s "$write_text$write_validate" | sh -e /proc/self/fd/3 3<&0 </dev/null
  ) || write_refuse 'validate refused the new content'
}

write_keep_old() {
  write_kept=$write_name.$(date -u +%Y%m%dT%H%M%SZ)~
  while [ -e "$write_kept" ] || [ -L "$write_kept" ]; do write_kept=$write_kept~; done
  ln -- "$write_name" "$write_kept" 2>/dev/null ||
    (open_file "$write_real" && umask 077 && set -C && cat <&6 >"$write_kept") ||
    write_refuse 'cannot keep a backup'
}

# An older BusyBox has no `mv -T`, and a mount point cannot be renamed over.
write_land_otherwise() {
  if [ -z "$(mounts_within "$write_real")" ]; then
    if [ -L "$write_name" ]; then note_change && rm -f -- "$write_name"; fi
    mv -f -- "$staged" "$write_name" && return
    [ -z "$write_kept" ] || rm -f -- "$write_kept" || note_change
    write_refuse 'it cannot be replaced'
  fi
  # A mode that tightens must do so before the content arrives, and nothing may stop the copy half way.
  trap '' HUP INT TERM
  lost='' write_links=1
  real=$write_real
  note_capabilities "$real"
  mend_attributes "$write_name" "$write_path" "$write_owner" "$write_group" "$write_mode"
  note_change
  cat -- "$staged" >"$write_name" || fail "cannot write $write_path, which is a mount point"
  rm -f -- "$staged"
}

write_report() {
  [ -n "$write_old" ] || label_new "$write_real"
  [ -z "$write_kept" ] || printf 'kept the old file as %s\n' "${PWD%/}/${write_kept#./}"
  [ "$write_links" -le 1 ] || note_lost_links
  warn_lost "$write_path"
}
