# shellcheck disable=SC2154 # write_file sets $write_old and $staged

# replace_text SCRIPT FILE. The script may hold a secret, so sed reads it from a pipe.
replace_text() {
  printf '%s\n' "$1" | LC_ALL=C sed -E -f /proc/self/fd/0 -- "$2"
}

# check_replace PATH SCRIPT OBSERVED_DIGEST
check_replace() {
  check_regular "$1" || return 0
  replace_digest=$(replace_text "$2" "$1" 2>/dev/null | sha256sum)
  has_digest "$3" "${replace_digest%% *}" || drift 'has text to replace'
}

# replace_file PATH SCRIPT
replace_file() {
  [ -e "$1" ] || fail "$1 does not exist"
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
