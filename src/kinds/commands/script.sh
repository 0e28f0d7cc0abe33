# Runs the step's content, which is not text, with these arguments. Its file is unlinked before the first byte arrives,
# so nothing stays however the step ends.
run_program() {
  for program_dir in "${TMPDIR:-/tmp}" /var/tmp /dev/shm /run "${HOME:-/}" ''; do
    [ "$program_dir" ] || fail 'no temporary folder lets this account run a program'
    program_file=$(mktemp "$program_dir/.urk-XXXXXX" 2>/dev/null) || continue
    chmod 700 "$program_file"
    # An empty file runs and does nothing, except on a noexec mount.
    if "$program_file" 2>/dev/null; then break; fi
    rm -f "$program_file"
  done
  # shellcheck disable=SC2094 # One descriptor writes it, and then the other runs it.
  exec 3<"$program_file" 4>"$program_file"
  rm -f "$program_file"
  receive >&4 || fail 'the program did not arrive in full'
  exec 4>&-
  case $(head -c 4 /proc/self/fd/3 | tr -d '\000') in
    '#!'* | ?ELF) /proc/self/fd/3 "$@" ;;
    *) sh -e /proc/self/fd/3 "$@" ;;
  esac
}
