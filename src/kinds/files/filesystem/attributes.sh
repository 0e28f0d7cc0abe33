# shellcheck disable=SC2154 # resolve_path sets $real
# Owners and modes. An OWNER, GROUP or MODE may be empty, and is then left as it is.

# account_id passwd|group NAME: prints the number, or nothing if there is no such account.
account_id() {
  case $2 in
    *[!0-9]*) { getent "$1" "$2" || name=$2 awk -F: '$1 == ENVIRON["name"]' "/etc/$1"; } 2>/dev/null | cut -d: -f3 ;;
    *) echo "$2" ;;
  esac
}

# is_account DATABASE WANTED ID NAME. Two names can share one number.
is_account() {
  case $2 in '' | "$3" | "$4") return 0 ;; esac
  [ "$(account_id "$1" "$2")" = "$3" ]
}

# Sets $seen_mode, $seen_uid, $seen_gid, $seen_user and $seen_group from a line that starts MODE:UID:GID:USER:GROUP.
parse_attributes() {
  seen_mode=${1%%:*} seen=${1#*:}
  seen_uid=${seen%%:*} seen=${seen#*:}
  seen_gid=${seen%%:*} seen=${seen#*:}
  seen_user=${seen%%:*} seen=${seen#*:}
  seen_group=${seen%%:*}
  while [ ${#seen_mode} -lt 4 ]; do seen_mode=0$seen_mode; done
}

# mode_for MODE PRESENT: sets $new_mode to the four digits that an octal or symbolic mode makes of the present ones.
mode_for() {
  case $1 in
    [0-7]*) mode_bits=$((0$1)) mode_rest='' ;;
    *) mode_bits=$((0$2)) mode_rest=$1 ;;
  esac
  mode_who=0 mode_sign=''
  while [ -n "$mode_rest" ]; do
    mode_letter=${mode_rest%"${mode_rest#?}"} mode_rest=${mode_rest#?}
    case $mode_sign$mode_letter in
      u) mode_who=$((mode_who | 04700)) ;;
      g) mode_who=$((mode_who | 02070)) ;;
      o) mode_who=$((mode_who | 01007)) ;;
      a) mode_who=4095 ;;
      *,) mode_who=0 mode_sign='' ;;
      *[-+=])
        mode_sign=$mode_letter mode_before=$mode_bits
        [ "$mode_sign" != = ] || mode_bits=$((mode_bits & ~(mode_who ? mode_who : 07777)))
        ;;
      *) mode_apply_letter ;;
    esac
  done
  new_mode=$((mode_bits >> 9))$((mode_bits >> 6 & 7))$((mode_bits >> 3 & 7))$((mode_bits & 7))
}

mode_apply_letter() {
  case $mode_letter in
    r) set -- 0444 ;;
    w) set -- 0222 ;;
    x) set -- 0111 ;;
    X) set -- $((mode_before & 0111 ? 0111 : 0)) ;;
    s) set -- 06000 ;;
    t) set -- 01000 ;;
    u) set -- $(((mode_before >> 6 & 7) * 0111)) ;;
    g) set -- $(((mode_before >> 3 & 7) * 0111)) ;;
    o) set -- $(((mode_before & 7) * 0111)) ;;
  esac
  set -- $(($1 & (mode_who ? mode_who : 07755)))
  if [ "$mode_sign" = - ]; then mode_bits=$((mode_bits & ~$1)); else mode_bits=$((mode_bits | $1)); fi
}

# file_mode_for OWNER GROUP MODE, after parse_attributes: mode_for a file, which must not come to run as another account.
file_mode_for() {
  mode_dropped=$((0$seen_mode & 06000))
  if [ $mode_dropped != 0 ]; then
    if is_account passwd "$1" "$seen_uid" "$seen_user"; then mode_dropped=$((mode_dropped & 02000)); fi
    if is_account group "$2" "$seen_gid" "$seen_group"; then mode_dropped=$((mode_dropped & 04000)); fi
  fi
  mode_for "$3" "$(((0$seen_mode & ~mode_dropped) >> 9))${seen_mode#?}"
  case $3 in [0-7]*) return 0 ;; esac
  [ $((mode_dropped & ~0$new_mode)) = 0 ] || note_lost_setid
}

note_lost() {
  lost=${lost:+$lost; }$1
}

note_lost_setid() {
  note_lost 'its setuid or setgid bit, as it has a new owner or group'
}

note_lost_links() {
  note_lost 'its hard links: the other names still have the old content'
}

# Says what note_lost has gathered.
warn_lost() {
  [ -z "${lost-}" ] || warn_user "$1 could not keep $lost"
  lost=''
}

# change_owner OWNER GROUP ARGUMENT... For a name in /proc, BusyBox takes what is not given from the link itself.
change_owner() {
  [ -n "$1$2" ] || return 0
  # BusyBox takes a dot for the colon.
  case $1 in *.*) chown_to=$(account_id passwd "$1") ;; *) chown_to='' ;; esac
  chown_to=${chown_to:-$1}
  case $2 in *.*) chown_group=$(account_id group "$2") ;; *) chown_group='' ;; esac
  chown_to=$chown_to${2:+:${chown_group:-$2}}
  shift 2
  chown "$chown_to" "$@"
}

# apply_attributes NAME OWNER GROUP OCTAL_MODE, without a look at what it has. NAME must be one that nobody can swap.
apply_attributes() {
  change_owner "$2" "$3" -- "$1" || return
  # With fewer than five digits, GNU chmod keeps the setgid bit of a directory.
  if [ -n "$4" ]; then chmod -- "00$4" "$1" || return; fi
}

# set_attributes PATH OWNER GROUP MODE, on a file or directory that exists. Leaves the resolved path in $real.
set_attributes() {
  [ -n "$2$3$4" ] || return 0
  resolve_path "$1"
  [ -f "$real" ] || [ -d "$real" ] || fail_unchanged "cannot set the owner or mode of $1: it is no file or directory"
  if [ -r "$real" ]; then
    # shellcheck disable=SC2094 # nothing is written to it
    { require_opened 0 "$real" && mend_attributes /proc/self/fd/0 "$@"; } <"$real" || fail "cannot open $1"
  else
    mend_attributes "$real" "$@"
  fi
}

# mend_attributes NAME PATH OWNER GROUP MODE. Any chown costs a program its privileges, so only what differs is set.
mend_attributes() {
  seen=$(stat -L -c %a:%u:%g:%U:%G -- "$1") || fail_unchanged "cannot read the owner and mode of $2"
  parse_attributes "$seen"
  mend_owner=$3 mend_group=$4
  if is_account passwd "$3" "$seen_uid" "$seen_user"; then mend_owner=''; fi
  if is_account group "$4" "$seen_gid" "$seen_group"; then mend_group=''; fi
  if [ -d "$1" ]; then mode_for "$5" "$seen_mode"; else file_mode_for "$mend_owner" "$mend_group" "$5"; fi
  if [ -n "$mend_owner$mend_group" ]; then
    note_capabilities "$real"
    change_owner "${mend_owner:-$seen_uid}" "${mend_group:-$seen_gid}" -- "$1" || fail_unchanged "cannot set the owner of $2"
    note_change
    [ $((0$seen_mode & 06000)) = 0 ] || seen_mode=''
  fi
  if [ "$new_mode" != "$seen_mode" ]; then
    apply_attributes "$1" '' '' "$new_mode" || fail_unchanged "cannot set the mode of $2"
    note_change
  fi
  warn_lost "$2"
}

# Notes the capabilities of a program as lost.
note_capabilities() {
  [ -f "$1" ] && [ -x "$1" ] && command -v getcap >/dev/null || return 0
  set -- "$(getcap "$1" 2>/dev/null)"
  [ -z "$1" ] || note_lost "its capabilities (${1##* })"
}
