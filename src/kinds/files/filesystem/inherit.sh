# shellcheck disable=SC2154 # the runner, merge_stage and the other libraries set what is not set here
# What staged entries get from the place that they go to, which is the current folder, $into. They lie in $from.

inherit_see_stage() {
  inherit_stage_group=$(inherited_group) inherit_stage_acl=$(inherited_acl)
}

inherited_group() {
  if [ -g . ]; then stat -c %g .; fi
}

inherited_acl() {
  if command -v getfacl >/dev/null; then getfacl -cdnE . 2>/dev/null || :; fi
}

# New entries get the group of a setgid folder, and the accounts of a default ACL, as if they were made in it.
inherit_from_folder() {
  if [ -g . ] || [ -n "$inherit_stage_group" ]; then
    inherit_group=$(inherited_group)
    if [ -z "${merge_group-}" ]; then
      inherit_gid=${inherit_group:-$(id -g)}
      find "$@" ! -group "$inherit_gid" -exec chgrp -h "$inherit_gid" {} + ||
        warn_user "what is new in $into could not get the group of that folder"
    fi
    [ -z "$inherit_group" ] || [ -n "${merge_mode-}" ] || find "$@" -type d ! -perm -2000 -exec chmod g+s {} +
  fi
  command -v getfacl >/dev/null || return 0
  inherit_acl=$(inherited_acl)
  [ "$inherit_acl" != "$inherit_stage_acl" ] || return 0
  inherit_default_acl "$@" || warn_user "what is new in $into could not get the default ACL of that folder"
}

inherit_default_acl() {
  find "$@" ! -type l -exec setfacl -b -k {} + || return
  [ -n "$inherit_acl" ] || return 0
  inherit_named=$(printf '%s\n' "$inherit_acl" | grep '^[a-z]*:[0-9]' | tr '\n' ,)
  [ -z "$inherit_named" ] || find "$@" ! -type l -exec setfacl -n -m "${inherit_named%,}" {} + || return
  find "$@" -type d -exec setfacl -d --set "$(printf %s "$inherit_acl" | tr '\n' ,)" {} +
}

# Files get all that the step does not name from those that they replace. The usual batch takes three programs.
inherit_from_files() {
  inherit_count=$#
  for entry; do set -- "$@" "./${entry##*/}" "$entry"; done
  shift "$inherit_count"
  inherit_seen=$(stat -c %a:%h:%u:%g -- "$@")$nl || fail_unchanged "cannot read the files in $into"
  inherit_singly='' inherit_owners='' inherit_wanted=''
  if has_acl "$@"; then inherit_singly=1; fi
  for entry; do
    shift
    case $entry in ./*) set -- "$@" "$entry" && inherit_compare "${entry#./}" ;; esac
  done
  for inherit_ids in $inherit_owners; do inherit_owner "$@"; done
  if [ -z "$inherit_singly" ]; then
    copy_extended -P --preserve=xattr -- "$@" "$from/" && return
    [ -n "$extended_error" ] || has_attribute_tools || return 0
  fi
  for entry; do inherit_extended "${entry#./}"; done
}

# Takes the next two lines of $inherit_seen, which are those of the old and the staged file of this name.
inherit_compare() {
  inherit_old=${inherit_seen%%"$nl"*} inherit_seen=${inherit_seen#*"$nl"}
  inherit_new=${inherit_seen%%"$nl"*} inherit_seen=${inherit_seen#*"$nl"}
  inherit_bits=$((0${inherit_old%%:*} & 06000 & ~0${inherit_new%%:*})) inherit_mode=${inherit_new%%:*}
  inherit_old=${inherit_old#*:} inherit_new=${inherit_new#*:}
  [ "${inherit_old%%:*}" -le "${inherit_new%%:*}" ] || note_lost_links
  inherit_old=${inherit_old#*:} inherit_new=${inherit_new#*:}
  inherit_ids=$inherit_old
  [ -z "${merge_owner-}" ] || inherit_ids=${inherit_new%:*}:${inherit_ids#*:}
  [ -z "${merge_group-}" ] || inherit_ids=${inherit_ids%:*}:${inherit_new#*:}
  if [ "$inherit_ids" != "$inherit_new" ]; then
    inherit_wanted=$inherit_wanted/$inherit_ids=$1/
    case "$inherit_owners " in *" $inherit_ids "*) ;; *) inherit_owners="$inherit_owners $inherit_ids" ;; esac
  fi
  if [ $inherit_bits != 0 ] && [ -z "${merge_file_mode-}" ]; then
    if [ "$inherit_old" = "$inherit_new" ]; then
      chmod "$(printf %o $((0$inherit_mode | inherit_bits)))" "$from/$1"
    else
      note_lost_setid
    fi
  fi
  warn_lost "$into/$1"
}

inherit_owner() {
  for entry; do
    shift
    case $inherit_wanted in *"/$inherit_ids=${entry#./}/"*) set -- "$@" "$from/${entry#./}" ;; esac
  done
  chown -h "$inherit_ids" "$@" || warn_user "files in $into could not keep their owner and group, $inherit_ids"
}

inherit_extended() {
  inherit_mode=$(stat -c %a "$from/$1")
  if [ -r "./$1" ]; then
    open_file "$into/$1"
    chmod u+w "$from/$1"
    { drop_inherited_acl "$from/$1" "$into/$1" && keep_extended /proc/self/fd/6 "$from/$1" "$into/$1"; } ||
      fail_unchanged "$into/$1 would get another access control list"
    chmod "$inherit_mode" "$from/$1"
  else
    note_lost 'any extended attributes, as it cannot be read'
  fi
  warn_lost "$into/$1"
}
