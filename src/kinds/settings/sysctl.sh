# shellcheck shell=sh

# Prints "=VALUE" with single spaces for each file, or an empty line. The shell's `read` will not do: it takes a byte at
# a time, and the kernel answers only the first read of a number.
sysctl_values() {
  awk 'BEGIN {
    for (n = 1; n < ARGC; n++) {
      found = (getline value < ARGV[n]) > 0
      close(ARGV[n])
      gsub(/[ \t]+/, " ", value)
      sub(/ $/, "", value)
      print (found ? "=" value : "")
    }
  }' "$@"
}

# sysctl_check FILE SEEN VALUE. Some settings can only be written.
sysctl_check() {
  if [ ! -e "$1" ]; then
    drift 'the running kernel has no such setting'
  elif [ ! -r "$1" ] && [ ! -w "$1" ]; then
    cannot_look "cannot read $1"
  elif [ "${2:-=$3}" != "=$3" ]; then
    drift "the live value is ${2#=}, wanted $3"
  fi
}

# sysctl_set FILE SEEN VALUE
sysctl_set() {
  [ "$2" != "=$3" ] || return 0
  [ -f "$1" ] || fail_unchanged "the running kernel has no $1; load its module first, or write \"live: false\""
  printf '%s\n' "$3" >"$1" || fail_unchanged "the kernel did not take the value for $1"
  note_change
  sysctl_seen=$(sysctl_values "$1")
  [ "${sysctl_seen:-=$3}" = "=$3" ] && return
  [ -z "$2" ] || printf '%s\n' "${2#=}" >"$1" || :
  fail "the kernel reads the value back as \"${sysctl_seen#=}\"; write it that way"
}
