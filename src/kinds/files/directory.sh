# shellcheck disable=SC2154 # resolve_path sets $real

# check_directory PATH: succeeds for a directory, and otherwise reports what is there.
check_directory() {
  [ ! -d "$1" ] || return 0
  if [ -e "$1" ]; then drift 'is a file, wanted a directory'; else drift missing; fi
  return 1
}

# check_owner_below PATH OWNER GROUP
check_owner_below() {
  for below_test in ${2:+"user:$2"} ${3:+"group:$3"}; do
    below_found=$(find "$1/" -mindepth 1 ! "-${below_test%%:*}" "${below_test#*:}" 2>/dev/null | head -n 1)
    [ -z "$below_found" ] || drift "$below_found does not belong to the ${below_test%%:*} ${below_test#*:}"
  done
}

# set_owner_below PATH OWNER GROUP
set_owner_below() (
  resolve_path "$1"
  enter_directory "$real"
  chown -hR -- "$2${3:+:$3}" .
)
