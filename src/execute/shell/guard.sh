# shellcheck shell=sh disable=SC2034,SC2154
# `creates` and `unless`.

# Sets u_problem if the guard gave no answer.
urk_guard_says_done() {
  if [ "$u_remote" ]; then
    urk_ask remote-check "$u_id"
    [ -z "$u_drifts$u_problem" ]
    return
  fi
  if [ "$u_creates" ] && { [ -e "$u_creates" ] || [ -L "$u_creates" ]; }; then return 0; fi
  [ "$u_unless" ] || return 1
  # What it complains of goes to the controller, which can mask it. A bundle has none.
  urk_tell guard
  if [ "$u_nonce" ]; then urk_run_bare "$u_unless"; else urk_run_bare "$u_unless" 2>/dev/null; fi >/dev/null
  u_status=$?
  urk_tell guarded "$u_id" "$u_status"
  if urk_was_ended "$u_status"; then u_problem="its \`unless\` $u_ending, so urk cannot tell whether it is done"; fi
  [ "$u_status" = 0 ]
}

# Runs the code $1 as the step's account, in its folder and with its environment, but with nothing of its kind.
urk_run_bare() {
  (u_wanted='' u_libraries='' u_observed='' && urk_run_isolated "$1")
}

# Succeeds, and sets u_ending, if status $1 says that a process was not left to end by itself.
urk_was_ended() {
  case $1:$u_timeout in
    124:?*) u_ending="timed out after $u_timeout s" ;;
    137:* | 143:*) u_ending='was killed' ;;
    *) return 1 ;;
  esac
}
