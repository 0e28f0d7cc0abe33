# Takes the findings to leave out, and files, and runs none of them. Standard output gets shellcheck's findings, and
# standard error what the shell that each extension names cannot parse.
excluded=$1
shift
shellcheck --norc --format=json1 --severity=info "--exclude=$excluded" "$@" 2>/dev/null &
for file in "$@"; do
  shell=${file##*.}
  if command -v "$shell" >/dev/null; then
    "$shell" -n "$file"
  fi
done
wait
