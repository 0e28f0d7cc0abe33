# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# What a plan says about the other packages that a step would touch.

# Reports on the wish that was just compared, if the package lists know enough.
package_foresee() {
  if [ "$package_state" = present ]; then
    [ "$package_version" = "${package_version#=}" ] || [ "$package_file" ] || return 0
    foresee_is_harmless && return
  fi
  foreseen=$(foresee_consequences 2>/dev/null)
  [ -z "$foreseen" ] || drift "$foreseen"
}

foresee_consequences() {
  set -f
  states_with_marks=
  package_clear
  package_queue
  if ! transaction_plan "${manager}_simulate_change"; then
    [ -z "$transaction_clashes" ] || echo "this will be refused: $(transaction_refusal)"
    return
  fi
  foreseen=$(transaction_packages 'remove replace')
  [ "$foreseen" ] || return 0
  [ "$package_remove_others" != false ] || printf 'this will be refused: '
  echo "$manager would also remove $foreseen"
}

# A simulation takes a second or more, and a fresh host lacks many packages. So all that the play will install are
# tried at once, and one by one only if that touches anything else.
foresee_is_harmless() {
  if [ "${foresee_play-}" != "$declared_present:$declared_absent" ]; then
    foresee_play=$declared_present:$declared_absent foresee_harmless='*'
    if "${manager}_has_lists"; then foresee_harmless=$(foresee_together 2>/dev/null); fi
  fi
  # Without lists there is nothing to simulate with, but for apt and a file.
  [ "$foresee_harmless" != '*' ] || [ "${package_file:+$manager}" = apt ] || return 0
  [ "$package_version$package_release" = - ] && has_word "$foresee_harmless" "$package_name"
}

foresee_together() {
  set -f
  states_with_marks=
  package_settings true '' ''
  package_clear
  states_each foresee_note_missing $declared_present || return
  [ "$to_install" ] || return 0
  if ! transaction_plan "${manager}_simulate_change"; then
    # The errors name those that the lists do not have yet.
    foresee_errors=$("${manager}_simulate_change" 2>&1 | tr "'\n" '  ')
    set -- $to_install
    to_install=
    for foresee_name; do has_word "$foresee_errors" "$foresee_name" || to_install="$to_install $foresee_name"; done
    [ "$to_install" ] && transaction_plan "${manager}_simulate_change" || return
  fi
  [ "$transaction_clashes$(transaction_packages 'remove replace')" ] || echo $to_install
}

foresee_note_missing() {
  case $1:$state_status in *=* | *:installed | *:provided*) ;; *) to_install="$to_install $1" ;; esac
}
