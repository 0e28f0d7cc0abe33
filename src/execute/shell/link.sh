# shellcheck shell=sh disable=SC2034,SC2154
# The line to the controller:  stdin -> pump -> worker -> relay -> stderr,  and the worker's data -> stdout.
# The pump stays free while a step runs, so a stop or a lost controller is noticed at once.

urk_main() {
  urk_setup
  exec 8>&1
  # The relay is left behind on purpose: a daemon that a step started may hold its pipe for ever.
  {
    exec 7>&2
    urk_pump | {
      (urk_serve)
      urk_tell gone "$?"
    }
  } 2>&1 | {
    exec 6<&0 7>&2 >&2 8>&-
    urk_relay <&6 &
  }
}

# One write below the size of a pipe's atomic buffer, so no other output can land inside a frame.
urk_tell() {
  printf '%s%.3000s\0' "$u_nonce" "$*" >&7
}

urk_end_data() {
  printf %s "$u_nonce" >&8
}

# Once the controller is gone, output is thrown away, so that neither a step nor its daemons die of a broken pipe.
urk_relay() {
  (
    urk_identify
    urk_tell relay "$u_pid"
    exec cat
  ) 2>/dev/null
  # Only the watchdog ends the relay. The line may be blocked, so nothing waits for this frame.
  if [ "$?" = 143 ]; then urk_tell leaving 'it heard nothing from urk for too long' 2>/dev/null 6<&- & fi
  exec cat >/dev/null 2>&1 6<&- 7>&-
}

urk_pump() {
  urk_identify
  u_pump=$u_pid u_pump_start=$u_start u_copier='' u_cause='its input ended'
  exec 6<&0 2>/dev/null 8>&-
  trap '' USR1
  trap 'kill $u_copier; urk_tell leaving "its pump was told to end"; kill $u_dog; exit' TERM
  while read -r u_order u_first u_second; do
    case $u_order in
      pass)
        urk_exec_dd "$u_first" "$u_second" <&6 &
        u_copier=$!
        wait "$u_copier" || {
          u_cause="dd ended with status $? while it copied the input"
          break
        }
        u_copier=
        ;;
      ping)
        kill -s USR1 "$u_dog"
        urk_tell pong
        ;;
      guard)
        u_relay=$u_first u_silence=$u_second
        urk_start_dog
        echo "$u_dog"
        ;;
      stop)
        kill "$u_dog"
        urk_start_dog
        ;;
      kill) (exec >/dev/null 6<&- 7>&- && urk_end_group "$u_first") & ;;
    esac
  done
  urk_tell leaving "$u_cause"
  kill "$u_dog"
}

urk_start_dog() {
  (exec >/dev/null 6<&- 7>&- && urk_watchdog) &
  u_dog=$!
}

# A link that went silent never closes. Without this, the runner would wait on it and hold the lock for hours.
urk_watchdog() {
  trap 'u_heard=1' USR1
  urk_guard_nap
  urk_inspect "$u_relay"
  u_relay_start=$u_start
  # Only a nap that ran out is silence. After two pings in a row, bash may cut the next one short with no trap to show.
  while :; do
    u_heard=
    if urk_nap "$u_silence" && [ -z "$u_heard" ]; then break; fi
  done
  trap '' TERM
  # If they were killed meanwhile, their ids may be somebody else's by now.
  if urk_alive "$u_relay" "$u_relay_start"; then kill "$u_relay"; fi
  if urk_alive "$u_pump" "$u_pump_start"; then kill "$u_pump"; fi
}

urk_serve() {
  exec 9<&0 </dev/null
  trap : PIPE
  urk_identify
  u_worker=$u_pid u_worker_start=$u_start
  urk_end_data
  urk_send_facts
  urk_tell idle
  read -r u_dog <&9 || urk_leave 'its input ended before the first request'
  while :; do
    urk_obey
    urk_tell idle
  done
}

urk_send_facts() {
  urk_facts >&8 2>/dev/null
  urk_end_data
}

# Runs the controller's next request, but only if all of it arrived.
urk_obey() {
  read -r u_length <&9 || urk_leave 'no further request came'
  u_request_code=$(urk_take "$u_length" <&9)
  case $u_request_code in
    *"#$u_nonce") eval "$u_request_code" ;;
    *) urk_leave "a request of $u_length bytes did not arrive whole" ;;
  esac
}

urk_leave() {
  [ -z "$u_lock" ] || urk_unlock
  urk_tell leaving "$1"
  exit 0
}

urk_ask() {
  urk_tell ask "$@"
  urk_obey
}
