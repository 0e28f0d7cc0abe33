# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# A wish is one word, "NAME STATE VERSION HOLD", with `-` for what is not managed.

# package_settings RECOMMENDS REMOVE_OTHERS DEFAULT_RELEASE, before a check or an action.
package_settings() {
  package_recommends=$1 package_remove_others=$2 package_release=$3 package_file='' package_again=''
}

# The arguments: a line of package_states, and a wish.
package_check() {
  state_parse "$1"
  if [ "$state_status" = unknown ]; then
    cannot_look "${1#* }"
  elif manager_detect && [ "$package_release" ] && [ "$manager" != apt ]; then
    cannot_look "\"default_release\" needs apt, and this host has $manager"
  else
    package_compare "$2"
    [ -z "$package_fault" ] || drift "$package_fault"
    [ -z "$hold_fault" ] || drift "$hold_fault"
    [ -z "$mark_fault" ] || package_check_mark
    if [ "$package_fault" ] && planning; then package_foresee; fi
  fi
}

package_check_mark() {
  if [ "$state_automatic" = unknown ]; then
    warn_user "$manager cannot tell whether $package_name is installed only as a dependency"
  elif [ "$(id -u)" = 0 ]; then
    drift_strict "$mark_fault"
  else
    warn_user "$package_name is $mark_fault, and only root can change that"
  fi
}

# Compares a wish with the parsed state.
package_compare() {
  package_parse "$1"
  package_fault='' hold_fault='' mark_fault=''
  case $package_state:$state_status in
    absent:absent | absent:provided | absent:*config-files | purged:absent | purged:provided) ;;
    purged:*config-files) package_fault='its configuration files are still there' ;;
    absent:* | purged:*) package_fault="version $state_version is installed" ;;
    *:installed)
      if [ "$package_version" != - ]; then
        version_matches "$state_version" "$package_version" ||
          package_fault="version is $state_version, not ${package_version#=}"
      elif [ "$package_release" ]; then
        package_fault=$(apt_release_fault "$package_name" "$state_version")
      fi
      ;;
    *:provided*) [ "$package_version" = - ] && [ "$package_hold" != true ] || package_fault='not installed' ;;
    *:absent) package_fault='not installed' ;;
    *:config-files) package_fault='removed, with only its configuration files left' ;;
    *) package_fault="its installation is unfinished ($state_status)" ;;
  esac
  case $package_hold:$state_held in
    true:false) hold_fault='not held' ;;
    false:true) hold_fault='held' ;;
  esac
  if [ "$package_state$package_fault" = present ] && [ "$state_automatic" != false ]; then
    mark_fault='installed only as a dependency'
  fi
}

package_parse() {
  package_name=${1%% *} package_hold=${1##* } package_state=${1#* }
  package_version=${package_state#* } package_state=${package_state%% *}
  package_version=${package_version% *}
}

# Takes the wishes. Under `manager_act`.
package_apply() {
  # needrestart would restart every service that has an old library open, whatever is installed.
  export NEEDRESTART_MODE="${NEEDRESTART_MODE:-l}"
  states_with_marks=
  package_sort "$@"
  if [ "$to_install" ] && ! lists_fresh 1440; then
    lists_refresh || echo 'not every list could be refreshed; going on with those that are there' >&2
    package_sort "$@"
  fi
  [ -z "$to_release" ] || "${manager}_release" $to_release
  package_outcome=0
  [ -z "$to_install$to_remove$to_purge" ] || (package_transact) || package_outcome=$?
  [ "$package_outcome" = 0 ] || to_hold=$to_release
  [ -z "$to_hold" ] || "${manager}_hold" $to_hold
  [ "$package_outcome" = 0 ] || return "$package_outcome"
  states_with_marks=1 to_mark=''
  states_each package_finish "$@"
  [ -z "$to_mark" ] || "${manager}_mark_wanted" $to_mark
}

# Fills the lists of what to do. The words of $to_install are NAME, NAME=VERSION or the path of a file.
package_sort() {
  package_clear
  states_each package_note "$@"
}

package_clear() {
  to_install='' to_remove='' to_purge='' to_hold='' to_release='' transaction_named='' transaction_guards=all
}

package_note() {
  package_compare "$1"
  [ -z "$package_again" ] || package_fault='built anew'
  if [ "$state_held" = true ] && [ "$package_fault$hold_fault" ]; then
    [ "$package_hold" != - ] || [ "$manager" = apk ] || [ "$state_status" != installed ] ||
      fail "$package_name is held at version $state_version; give \"hold\" to let this step change it"
    [ "$package_hold" = - ] || to_release="$to_release $package_name"
  fi
  [ "$package_hold" != true ] || to_hold="$to_hold $package_name"
  [ -z "$package_fault" ] || package_queue
}

package_queue() {
  case $package_state:$package_version in
    absent:*) to_remove="$to_remove $package_name" ;;
    purged:*) to_purge="$to_purge $package_name" ;;
    *:=*) to_install="$to_install $package_file" ;;
    *:-) to_install="$to_install $package_name" ;;
    *) to_install="$to_install $package_name=$package_version" ;;
  esac
  case $state_status in provided*) ;; *) transaction_named="$transaction_named $state_packages" ;; esac
  # Only a step that holds for a while can contradict a declaration, such as that of a compiler which is removed again.
  if [ "$package_state" = present ]; then
    ! has_word "$declared_absent" "$package_name" || transaction_guards=nothing
  else
    case " $declared_present " in *" $package_name "* | *" $package_name="*) transaction_guards=nothing ;; esac
  fi
}

# Lists that looked fresh can still lack a new package, or name a file that the mirror has dropped.
package_transact() {
  manager_await_idle
  [ "$manager" != apt ] || apt_recover || return
  package_attempt && return
  package_outcome=$?
  [ "$to_install" ] && [ -z "$lists_refreshed" ] || return "$package_outcome"
  lists_refresh || :
  package_attempt
}

package_attempt() {
  if ! transaction_plan "${manager}_simulate_change"; then
    [ -z "$transaction_clashes" ] || transaction_refusal >&2
    return 1
  fi
  package_others=$(transaction_packages 'remove replace')
  if [ "$package_others" ] && [ "$package_remove_others" = false ]; then
    fail "$manager would also remove $package_others, and \"remove_others\" is false"
  fi
  "${manager}_change" || return
  if [ "$package_others" ] && [ -z "$package_remove_others" ]; then
    warn_user "$manager also removed $package_others; \"remove_others\" allows or refuses that"
  fi
}

package_finish() {
  package_compare "$1"
  if [ "$manager:$hold_fault" = apk:held ] && [ -z "$package_fault" ]; then
    # apk installs a version by pinning it.
    apk_release "$package_name"
  elif [ "$mark_fault" ] && [ "$state_automatic" = true ]; then
    to_mark="$to_mark ${state_packages%% *}"
  fi
}
