# shellcheck disable=SC2154 # write_file sets $write_old and $staged

# check_replace PATH SCRIPT OBSERVED_DIGEST. No pattern would match in UTF-16, so its mark counts as a difference.
check_replace() {
  check_regular "$1" || return 0
  replace_digest=$(
    printf '1s/^\377\376//\n1s/^\376\377//\n%s\n' "$2" | LC_ALL=C sed -E -f /proc/self/fd/0 -- "$1" 2>/dev/null | sha256sum
  )
  has_digest "$3" "${replace_digest%% *}" && return
  if [ -z "$3" ] || [ ! -r "$1" ]; then
    cannot_look "cannot read $1"
    return 0
  fi
  case $(head -c 2 "$1" | od -An -tx1) in
    *'ff fe' | *'fe ff') cannot_look "$1 is UTF-16, in which no pattern can match" ;;
    *) drift 'has text to replace' ;;
  esac
}

# replace_file PATH SCRIPT
replace_file() {
  resolve_path "$1"
  [ -e "$1" ] || fail_unchanged "$1 does not exist"
  write_file "$1" '' '' '' replace_settled "$2"
}

# A replacement that matches again would grow the file on every run.
replace_settled() {
  # cat does the writing, since BusyBox's sed reports success on a full disk.
  { replace_failed=$({ { replace_text "$1" "$write_old" || echo sed >&3; } | cat >&4 || echo cat >&3; } 3>&1); } 4>&1
  [ -z "$replace_failed" ] || return 1
  [ "$(replace_text "$1" "$staged" | sha256sum)" != "$(sha256sum <"$staged")" ] || return 0
  echo 'the result would be replaced again on the next run: make "match" fit only the old text' >&2
  return 1
}
