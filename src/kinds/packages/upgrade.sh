# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2046

# upgrade_prepare MAX_AGE_MINUTES
upgrade_prepare() {
  lists_fresh "$1" || lists_refresh || fail 'not every package list could be refreshed, so upgrades could be missed'
  "${manager}_has_lists" || fail "$manager has no repository to upgrade from"
}

# upgrade_check MAX_AGE_MINUTES MODE [NAME...]
upgrade_check() {
  manager_detect || { cannot_look "$manager_missing"; return; }
  upgrade_fresh=1
  lists_fresh "$1" || { upgrade_fresh='' && drift 'the package lists are missing or out of date'; }
  shift
  "${manager}_has_lists" || return 0
  if upgrade_report=$(upgrade_describe "$@" 2>/dev/null); then
    [ -z "$upgrade_report" ] || drift "$upgrade_report"
  elif [ "$upgrade_fresh" ]; then
    upgrade_report=$(upgrade_describe "$@" 2>&1 | tail -n 5 | tr -s '\n ' ' ')
    cannot_look "$manager cannot tell what is to be upgraded: $upgrade_report"
  fi
}

upgrade_describe() {
  set -f
  upgrade_plan versions "$@" || return
  set -- $(transaction_packages 'install upgrade')
  [ $# -le 8 ] || set -- "$1" "$2" "$3" "$4" "$5" "$6" "and $(($# - 6)) more"
  [ $# = 0 ] || echo "to be upgraded: $*"
  set -- "$(transaction_packages 'remove replace')"
  [ -z "$1" ] || echo "to be removed: $1"
}

# upgrade_plan GUARDS MODE [NAME...]: leaves out the names that are missing or held, which would be errors.
upgrade_plan() {
  transaction_guards=$1 upgrade_mode=$2 upgrade_chosen='' transaction='' transaction_named='' transaction_clashes=''
  states_with_marks=
  shift 2
  states_each upgrade_choose "$@" || return
  [ $# = 0 ] || [ "$upgrade_chosen" ] || return 0
  transaction_plan "${manager}_simulate_upgrade" "$upgrade_mode" $upgrade_chosen && return
  [ -z "$transaction_clashes" ] || transaction_refusal >&2
  return 1
}

upgrade_choose() {
  case $state_status:$state_held in
    installed:false) upgrade_chosen="$upgrade_chosen $1" ;;
    provided*) upgrade_providers ;;
  esac
}

upgrade_providers() {
  for upgrade_provider in $state_packages; do
    upgrade_held=$(package_states "$upgrade_provider" | cut -d ' ' -f 3)
    [ "$upgrade_held" = true ] || upgrade_chosen="$upgrade_chosen $upgrade_provider"
  done
}

# upgrade_apply MAX_AGE_MINUTES MODE [NAME...]: under `manager_act`. An upgrade can outlast the lists' age or bring new
# sources, and so reveal further upgrades.
upgrade_apply() {
  upgrade_age=$1
  shift
  for upgrade_round in 1 2 3; do
    manager_await_idle
    [ "$manager" != apt ] || apt_recover
    upgrade_plan all "$@"
    upgrade_obstacles=$transaction_clashes
    [ "$(transaction_packages 'install upgrade remove')" ] || break
    "${manager}_upgrade" "$upgrade_mode" $upgrade_chosen
    ! lists_fresh "$upgrade_age" || break
    upgrade_prepare "$upgrade_age"
  done
  [ "$upgrade_obstacles" ] || return 0
  upgrade_left=$(upgrade_describe "$@")
  transaction_clashes=$upgrade_obstacles
  [ -z "$upgrade_left" ] || fail "$upgrade_left${nl}for that, $(transaction_refusal)"
}
