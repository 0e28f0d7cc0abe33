# replace_text SCRIPT FILE. The script may hold a secret, so sed reads it from a pipe.
replace_text() {
  printf '%s\n' "$1" | LC_ALL=C sed -E -f /proc/self/fd/0 -- "$2"
}
