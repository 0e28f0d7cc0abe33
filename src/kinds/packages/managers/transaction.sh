# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# Every transaction is simulated first, and held against what the play declares: $declared_present, whose words are
# NAME, NAME=VERSION, or NAME=- for one that must stay at its version; and $declared_absent.

# transaction_plan SIMULATION...: sets $transaction to what will happen, with $to_keep and $to_shun such that nothing
# declared is undone. Where that cannot be had, it fails and $transaction_clashes says why.
# With $transaction_guards set to `versions` it guards only those, and with `nothing` nothing.
transaction_plan() {
  to_keep='' to_shun='' transaction_clashes=''
  while :; do
    transaction=$("$@") || return
    transaction=$nl$(printf '%s\n' "$transaction" | transaction_without_swaps)$nl
    transaction_avoided=$to_keep$to_shun transaction_stuck=''
    [ "$transaction_guards" != nothing ] || return 0
    case $transaction in *"${nl}remove "* | *"${nl}upgrade "*)
      states_each transaction_guard_present $declared_present || return ;;
    esac
    [ "$transaction_guards" = versions ] || transaction_guard_absent
    [ -z "$transaction_stuck" ] || return 1
    [ "$to_keep$to_shun" != "$transaction_avoided" ] || return 0
  done
}

# An old kernel that makes room for a new one is no loss.
transaction_without_swaps() {
  awk '
    NF { line[++count] = $0; if ($1 == "install" || $1 == "upgrade") arrives[$2] = 1 }
    END {
      for (n = 1; n <= count; n++) {
        $0 = line[n]
        if ($1 !~ /^re/ || !($2 in arrives)) print
      }
    }'
}

transaction_guard_present() {
  guarded_name=${1%%=*} guarded_goes=1
  case $state_status in installed | provided*) ;; *) return 0 ;; esac
  for guarded_package in $state_packages; do
    case $transaction in
      *"${nl}remove $guarded_package "*) ;;
      *"${nl}upgrade $guarded_package "*) guarded_goes='' && transaction_guard_version "$1" ;;
      *) guarded_goes= ;;
    esac
  done
  [ "$guarded_goes" ] && [ "$transaction_guards" != versions ] || return 0
  # One of several versions may go, if it is the one that the step names.
  case $state_version in *,*) ! has_word "$transaction_named" "$guarded_package" || return 0 ;; esac
  if [ "$state_status" = installed ]; then
    transaction_keep "$guarded_package=$state_version" "remove $guarded_name, which the playbook declares"
  elif ! transaction_brings "$guarded_name"; then
    transaction_keep "$guarded_name" "remove $state_packages, which provides the declared $guarded_name"
  fi
}

# Holds if a package arrives that provides $1. Only apt is asked; elsewhere any new package may be the one.
transaction_brings() {
  if [ "$manager" != apt ]; then
    [ "$(transaction_packages install)" ]
    return
  fi
  for guarded_provider in "$1" $(apt_providers "$1"); do
    case $transaction in *"${nl}install $guarded_provider "*) return 0 ;; esac
  done
  return 1
}

transaction_guard_version() {
  case $state_status:$1 in installed:*=*) ;; *) return 0 ;; esac
  ! has_word "$transaction_named" "$guarded_package" || return 0
  guarded_next=${transaction#*"${nl}upgrade $guarded_package "}
  guarded_next=${guarded_next%% *}
  if [ "${1#*=}" != - ]; then
    version_matches "$state_version" "${1#*=}" && ! version_matches "$guarded_next" "${1#*=}" || return 0
  fi
  transaction_keep "$guarded_package=$state_version" \
    "take $guarded_name to version $guarded_next, though the playbook declares $state_version"
}

transaction_keep() {
  if has_word "$to_keep" "$1"; then transaction_stuck=1; else to_keep="$to_keep $1"; fi
  transaction_clash "$2"
}

transaction_guard_absent() {
  for guarded_name in $declared_absent; do
    printf %s "$transaction" | awk -v name="$guarded_name" '
      $1 == "install" && ($2 == name || $4 == name) { found = 1 } END { exit !found }' || continue
    if has_word "$to_shun" "$guarded_name"; then transaction_stuck=1; else to_shun="$to_shun $guarded_name"; fi
    transaction_clash "install $guarded_name, which the playbook declares absent"
  done
}

transaction_clash() {
  case $transaction_clashes in *"$1"*) ;; *) transaction_clashes="${transaction_clashes:+$transaction_clashes; and }$1" ;; esac
}

# transaction_packages ACTIONS: those that meet one of the actions, leaving out $transaction_named.
transaction_packages() {
  printf %s "$transaction" | awk -v actions=" $1 " -v named=" $transaction_named " '
    NF && index(actions, " " $1 " ") && !index(named, " " $2 " ") { print $4 }' | LC_ALL=C sort -u | xargs
}

transaction_refusal() {
  echo "$manager would have to $transaction_clashes"
}
