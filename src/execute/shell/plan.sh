# shellcheck shell=sh disable=SC2034,SC2154
# What only a dry run does. It judges the host as it is, so below a pending change some answers are in doubt.
# u_stale is set from the first pending change on this host, and u_doubting while a step uses a probe made since.

urk_predict() {
  [ "$u_rerun" = always ] || u_pending=1
  if [ "$u_cached" ] && [ -z "$u_quiet" ] && [ "$u_mode" != adopt ]; then u_stale=1; fi
  if [ "$u_why" != doubt ]; then
    [ "$u_nature" != resource ] || [ "$u_doubting" ] || eval "u_planned_$u_hash=1"
    case $u_claims in *path:*) u_planned=$u_planned$u_claims$u_tab ;; esac
    eval "$u_preview"
  fi
  urk_tell due "$u_id" "$u_why" "$u_drifts"
}

# Counts a step that seems done as pending, if the changes above it may make it run.
urk_doubt() {
  if [ "$u_problem" ] && [ "$u_pending" ]; then
    u_why=doubt u_drifts="it cannot be checked until the changes above are made: $u_problem" u_problem=''
  fi
  [ "$u_stale" ] && [ "$u_cached" ] && [ -z "$u_problem" ] || return 0
  # With the real result, a command that looks edited may be the one that is done.
  [ -z "$u_why" ] || [ "$u_why$u_doubting$u_ids$u_broken" = cache1 ] || return 0
  if [ "$u_doubting" ] && [ -z "$u_ids" ]; then
    u_drifts='it may run, since the changes above may alter a result that it uses'
  elif urk_guard_may_turn; then
    u_drifts='it may run, since its guard is asked again after the changes above'
  elif [ "$u_recheck$u_isolate$u_rerun$u_changing" = warnallon_drift1 ]; then
    u_drifts='it may run, since its check is made again after the changes above'
  else
    return 0
  fi
  u_why=doubt
}

# An `unless` may read anything. A `creates` path is in doubt if a pending step declares it, or a folder above it.
urk_guard_may_turn() {
  if [ ! -e "$u_creates" ]; then
    [ "$u_unless" ]
    return
  fi
  u_rest=$u_creates
  while :; do
    case $u_tab$u_planned in *"${u_tab}path:$u_rest$u_tab"*) return 0 ;; esac
    case $u_rest in ?*/*) u_rest=${u_rest%/*} ;; *) return 1 ;; esac
  done
}

# Step $1 needs a result that is not there or in doubt: assume that it will change. $2 and $3 are its notify and claims.
urk_assume_change() {
  u_id=$1 u_pending=1
  [ "$u_mode" = adopt ] || u_stale=1
  urk_break || return 0
  [ "$u_changing" ] || urk_first_change
  u_id=$1 u_cached=1 u_things='' u_notify=$2 u_claims=$3
  urk_announce
}
