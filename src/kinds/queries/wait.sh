# wait_for HUNDREDTHS present|absent COMPLAINT TEST...: tries at least once. TEST can read $wait_left, the seconds left,
# and exits 99 if it can never succeed. What it last printed is shown.
wait_for() {
  wait_span=$1 wait_state=$2 wait_complaint=$3
  shift 3
  wait_clock
  wait_end=$((wait_now + wait_span))
  while :; do
    wait_left=$(((wait_end - wait_now + 99) / 100))
    wait_found=present
    wait_output=$("$@" 2>&1) || case $? in 99) fail "$wait_output" ;; *) wait_found=absent ;; esac
    wait_clock
    if [ "$wait_found" = "$wait_state" ] || [ "$wait_now" -ge $wait_end ]; then break; fi
    sleep 0.2 2>/dev/null || sleep 1
  done
  [ -z "$wait_output" ] || printf '%s\n' "$wait_output"
  [ "$wait_found" = "$wait_state" ] || fail "$wait_complaint"
}

# In hundredths of a second, and unmoved by changes to the time of day.
wait_clock() {
  read -r wait_now _ </proc/uptime
  wait_now=$((${wait_now%.*} * 100 + 1${wait_now#*.} - 100))
}

# path_is -e|-S PATH. What lies in a closed folder is not known to be gone, though the folder may yet open.
path_is() {
  test "$1" "$2" && return
  [ "$wait_state" = absent ] || return 1
  while [ "$2" ] && [ ! -e "$2" ]; do set -- "$1" "${2%/*}"; done
  is_closed_folder "$2" || return 1
  echo "cannot look into $2: permission denied"
  return 99
}

# Reading the kernel's table needs no tool, and leaves no failed request in the server's log.
port_listens() {
  cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | grep -q "^ *[0-9]*: [0-9A-F]*:$(printf %04X "$1") [0-9A-F:]* 0A "
}

# port_answers HOST PORT
port_answers() {
  if command -v bash >/dev/null; then
    # shellcheck disable=SC2016 # bash expands them
    timeout 3 bash -c 'exec 3<>"/dev/tcp/$0/$1"' "$1" "$2" 2>/dev/null
  elif command -v nc >/dev/null; then
    # A small BusyBox has -e, but no -z.
    nc -z -w 3 "$1" "$2" 2>/dev/null || { nc 2>&1 | grep -q BusyBox && nc -w 3 "$1" "$2" -e true 2>/dev/null; }
  else
    echo 'waiting for a port of another host needs bash or nc'
    return 99
  fi
}

# A try that hangs is ended when the time is up, but always gets a few seconds.
command_succeeds() {
  [ "$wait_left" -ge 5 ] || wait_left=5
  printf %s "$1" | timeout -s KILL "$wait_left" sh -e /proc/self/fd/3 3<&0 </dev/null || return 1
}
