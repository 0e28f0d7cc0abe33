# shellcheck disable=SC2154 # the runner sets $nl
# What a file has beside its owner and mode: an ACL, extended attributes, capabilities and an SELinux label.

# keep_extended OLD NEW OLD_PATH: gives NEW, which has its owner already, those of OLD, and may give it OLD's mode.
# Fails if an ACL is lost, as its mask would turn into rights of the file's group.
keep_extended() {
  copy_extended --preserve=mode,xattr -- "$1" "$2" && return
  extended_copied=''
  # The Rust cp takes no descriptor as its source.
  case $extended_error in *'non regular file'*)
    if copy_extended -P --preserve=mode,xattr -- "$3" "$2"; then extended_copied=1; fi
    ;;
  esac
  keep_acl "$@" || return
  [ -z "$extended_copied" ] || return 0
  if command -v getfattr >/dev/null && command -v setfattr >/dev/null; then
    keep_each_attribute "$1" "$2"
  elif [ -n "$extended_error" ]; then
    note_lost "its extended attributes (${extended_error##*: })"
  else
    note_capabilities "$3"
  fi
  if [ -e /sys/fs/selinux/enforce ]; then
    chcon --reference="$1" "$2" 2>/dev/null || note_lost 'its SELinux label'
  fi
}

keep_acl() {
  if command -v getfacl >/dev/null && command -v setfacl >/dev/null; then
    extended_acl=$(getfacl -cnp -- "$1") || return
    feed "$extended_acl" setfacl --set-file=- -- "$2" || case $extended_acl in *mask::*) return 1 ;; esac
  elif [ -z "$extended_copied" ] && has_acl "$3" && ! cp --attributes-only --preserve=mode -- "$1" "$2" 2>/dev/null; then
    echo "keeping the access control list of $3 needs getfacl and setfacl" >&2
    return 1
  fi
}

# drop_inherited_acl NEW OLD_PATH, before keep_extended: a newer cp leaves NEW's ACL in place if OLD has none.
drop_inherited_acl() {
  if ! has_acl "$1" || setfacl -b -- "$1" 2>/dev/null || has_acl "$2"; then return 0; fi
  echo "keeping the default ACL of its folder from $2 needs setfacl" >&2
  return 1
}

# Runs cp on attributes alone. After a failure, $extended_error is empty if this cp cannot do that at all.
copy_extended() {
  extended_error=$(LC_ALL=C exec cp --attributes-only "$@" 2>&1) && return
  case $extended_error in *attributes-only* | *BusyBox* | *'without xattr'*) extended_error='' ;; esac
  return 1
}

keep_each_attribute() {
  extended_rest=$(getfattr --absolute-names -d -m - -e hex -- "$1" 2>/dev/null || :)$nl
  while [ -n "$extended_rest" ]; do
    extended_line=${extended_rest%%"$nl"*} extended_rest=${extended_rest#*"$nl"}
    case $extended_line in '' | '#'* | system.posix_acl_* | security.ima=* | security.evm=*) continue ;; esac
    case $extended_line in *=*) ;; *) extended_line=$extended_line= ;; esac
    setfattr -n "${extended_line%%=*}" -v "${extended_line#*=}" -- "$2" 2>/dev/null ||
      note_lost "its attribute ${extended_line%%=*}"
  done
}

has_attribute_tools() {
  command -v getfacl >/dev/null || command -v getfattr >/dev/null || command -v getcap >/dev/null
}

# Gives new paths the SELinux labels that the policy has for them.
label_new() {
  if [ -e /sys/fs/selinux/enforce ]; then restorecon -R "$@" 2>/dev/null || :; fi
}
