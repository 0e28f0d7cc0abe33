# shellcheck shell=sh disable=SC2034,SC2154
# Looks at the host. A survey fills the slots u_seen_N in bulk; they are trusted until anything changes.
# The program defines `urk_survey_all`, and u_survey_after: the single look-ups that cost as much as a new survey.

# The arguments: an observer, its first slot, and its keys.
urk_survey() {
  u_observer=$1 u_slot=$2
  shift 2
  u_count=$#
  if [ $# -le 100 ]; then
    urk_survey_few "$@"
    return
  fi
  # The colon keeps empty lines apart.
  u_lines=$("$u_observer" "$@" 2>/dev/null | sed 's/^/:/')
  set -f
  IFS=$nl
  # shellcheck disable=SC2086
  set -- $u_lines
  unset IFS
  set +f
  [ $# = "$u_count" ] || u_fresh=
  for u_line; do
    eval "u_seen_$u_slot=\${u_line#:}"
    u_slot=$((u_slot + 1))
  done
}

# Two forks fewer, but the time grows with the square of the keys.
urk_survey_few() {
  u_lines=$(
    "$u_observer" "$@" 2>/dev/null
    echo .
  )
  for u_line; do
    case $u_lines in *"$nl"*) ;; *) u_fresh= ;; esac
    eval "u_seen_$u_slot=\${u_lines%%\"\$nl\"*}"
    u_lines=${u_lines#*"$nl"} u_slot=$((u_slot + 1))
  done
  [ "$u_lines" = . ] || u_fresh=
}

urk_refresh() {
  [ -z "$u_halt" ] || return 0
  u_fresh=1 u_lookups=0
  urk_survey_all
}

urk_distrust() {
  u_fresh='' u_lookups=0
}

# Sets the variable $1 from slot $2, or else from observer $3 and key $4. It is empty if there is nothing at path $5.
urk_see() {
  if [ -z "$u_fresh" ] && [ "$5" ] && [ ! -e "$5" ] && [ ! -L "$5" ]; then
    eval "$1="
    return
  fi
  if [ "$2" ] && [ -z "$u_fresh" ]; then
    u_lookups=$((u_lookups + 1))
    [ "$u_lookups" -lt "$u_survey_after" ] || urk_refresh
  fi
  if [ "$2" ] && [ "$u_fresh" ]; then eval "$1=\$u_seen_$2"; else eval "$1=\$(\"\$3\" \"\$4\" 2>/dev/null)"; fi
}

drift() {
  u_differs=1
  drift_strict "$@"
}

drift_strict() {
  u_drifts=${u_drifts:+$u_drifts$nl}$*
}

cannot_look() {
  u_problem=${u_problem:-$*}
}

# Sets u_drifts to what differs, u_differs if the first release saw that too, and u_problem if the look failed.
# With $1, the check's warnings are not repeated.
urk_check() {
  u_drifts='' u_differs='' u_problem=''
  if [ "$u_remote" ]; then
    urk_ask remote-check "$u_id"
    u_differs=1
    return
  fi
  eval "$u_observe"
  u_checking=${1:-aloud}
  if [ "$u_isolate" = all ]; then
    urk_check_isolated
  else
    urk_check_inline
  fi
  u_check_status=$? u_checking=''
  unset IFS
  set +f
  [ "$u_check_status" = 0 ] || [ "$u_drifts" ] || drift "its check exits with $u_check_status"
}

urk_check_inline() {
  eval "$u_check"
}

# What the check reports always counts; the rest of what it prints, only if it fails.
urk_check_isolated() {
  u_printed=$(u_wanted='' && urk_run_isolated "set +e; $u_check" 2>&1)
  set -- "$?"
  if urk_was_ended "$1"; then cannot_look "its check $u_ending"; fi
  case $u_printed in *urk-drift:* | *urk-strict:* | *urk-blind:* | *'urk: warning: '*) urk_read_reports ;; esac
  [ "$1" = 0 ] || [ "$u_drifts" ] || [ -z "$u_printed" ] || drift "$u_printed"
  return "$1"
}

urk_read_reports() {
  set -f
  IFS=$nl
  # shellcheck disable=SC2086
  set -- $u_printed
  unset IFS
  u_printed=
  for u_line; do
    case $u_line in
      urk-drift:*) drift "${u_line#*:}" ;;
      urk-strict:*) drift_strict "${u_line#*:}" ;;
      urk-blind:*) cannot_look "${u_line#*:}" ;;
      ?'urk: warning: '*) warn_user "${u_line#*: warning: }" ;;
      *) u_printed=${u_printed:+$u_printed$nl}$u_line ;;
    esac
  done
}

# After its action a resource must pass its own check, or it would change on every run.
urk_check_again() {
  [ "$u_recheck" != never ] && [ -z "$u_remote" ] || return 0
  urk_check quietly
  [ "$u_problem$u_drifts" ] || return 0
  urk_tell persists "$u_id" "${u_problem:-$u_drifts}"
  [ "$u_recheck" = warn ] || u_succeeded='' u_status=''
}

# Sends what the controller needs to show the difference.
urk_read() {
  urk_tell read
  if [ "$u_isolate" = all ]; then
    urk_quote "$1"
    (u_wanted='' && urk_run_isolated "set +e; eval $u_quoted")
  else
    (eval "$1")
  fi >&8 2>/dev/null
  urk_end_data
}

# Finds the resources, among the steps given, that a later command has undone.
urk_find_undone() {
  [ "$u_commands" != 0 ] && urk_going || return 0
  [ $# -le 3 ] || u_lookups=$u_survey_after
  for u_reviewed; do
    eval "u_passed_at=\${u_passed_at_$u_reviewed-$u_commands}"
    [ "$u_passed_at" != "$u_commands" ] || continue
    urk_load "$u_reviewed"
    urk_check quietly
    [ -z "$u_drifts" ] || [ "$u_problem" ] || urk_tell undone "$u_id" "$u_drifts"
  done
}
