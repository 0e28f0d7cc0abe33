# shellcheck shell=sh disable=SC2034,SC2154
# What the package managers have in common. Each back end defines these functions under its own prefix:
#
#   list NAME...       what is installed, at least as far as it concerns the names; see states.sh
#   fingerprint        text that differs once any package has changed
#   sources, has_lists, refresh      the package lists
#   locks              a pattern for the paths of its lock files
#   simulate_change, change          the transaction in $to_install, $to_remove and $to_purge
#   simulate_upgrade, upgrade        an upgrade; both take the mode and any names
#   hold, release, mark_wanted       each takes names
#
# Both kinds of transaction leave $to_keep (NAME=VERSION) as it is and $to_shun uninstalled, as far as the manager can.
# A simulation prints "install|upgrade|remove|replace PACKAGE VERSION BARE_NAME". Outside an action it writes nothing.

# Sets $manager to the prefix of the back end, and $dnf to the command of that one.
manager_detect() {
  if command -v apt-get >/dev/null; then
    manager=apt
  elif command -v dnf >/dev/null; then
    manager=dnf dnf=dnf
  elif command -v yum >/dev/null; then
    manager=dnf dnf=yum
  elif command -v apk >/dev/null; then
    manager=apk
  else
    manager='' manager_missing='this host has none of apt, dnf, yum and apk'
    return 1
  fi
}

# Starts an action that waits at most $1 seconds for a lock.
manager_begin() {
  manager_detect || fail_unchanged "$manager_missing"
  lock_limit=$1 lock_waited=0 lists_refreshed='' manager_acting=1
}

# manager_act LOCK_SECONDS COMMAND...: an action that changes packages. If it fails with all as they were, it says so.
manager_act() {
  manager_begin "$1"
  shift
  # Versions may hold `*`, and lists are split into words.
  set -f
  manager_before=$("${manager}_fingerprint" | sha256sum)
  set +e
  (
    set -e
    "$@"
  )
  manager_status=$?
  set -e
  [ "$manager_status" != 0 ] || return 0
  [ "$("${manager}_fingerprint" | sha256sum)" != "$manager_before" ] || fail_unchanged 'no package was changed'
  fail "$manager has made some of the changes"
}

# Pauses before another try at the lock that $1 describes.
manager_await_lock() {
  [ "$lock_waited" -lt "$lock_limit" ] || fail "gave up after ${lock_limit}s of waiting for $1"
  [ $((lock_waited % 15)) != 0 ] || echo "waiting for $1 (${lock_waited}s of at most ${lock_limit}s)"
  sleep 1
  lock_waited=$((lock_waited + 1))
}

# Waits for another transaction to end. What is simulated in the middle of one would not hold afterwards.
manager_await_idle() {
  while manager_busy; do manager_await_lock "$manager_lock, which another process holds"; done
}

# Sets $manager_lock to a lock file of the manager that a process with a lock has open.
manager_busy() {
  manager_lock=$(awk '$2 != "->" && $5 > 0 && !seen[$5]++ { print "/proc/" $5 "/fd/" }' /proc/locks 2>/dev/null |
    xargs -r ls -l 2>/dev/null | sed -n 's/.* -> //p' | grep -E "$("${manager}_locks")" | sort -r | head -n 1)
  [ "$manager_lock" ]
}

# The stamp holds a digest of the sources at the last refresh, so a change to them is noticed whoever made it, and when.
lists_stamp() {
  echo /var/cache/urk-package-lists
}

lists_digest() {
  "${manager}_sources" 2>/dev/null | sha256sum
}

# Holds if the lists are there, fit the sources, and are at most $1 minutes old.
lists_fresh() {
  "${manager}_has_lists" &&
    [ "$(find "$(lists_stamp)" -mmin "-$1" -exec cat {} \; 2>/dev/null)" = "$(lists_digest)" ]
}

lists_refresh() {
  echo 'refreshing the package lists'
  lists_refreshed=1 lists_sources=$(lists_digest)
  # An earlier success must not vouch for lists that are known to be incomplete.
  rm -f "$(lists_stamp)"
  "${manager}_refresh" || return
  mkdir -p /var/cache && printf '%s\n' "$lists_sources" >"$(lists_stamp)"
}

# Holds if one of the versions $1, with commas between them, is the wanted $2. That may leave out the epoch and the
# release, or end in `*`; after `=` it is exact.
version_matches() {
  version_rest=$1,
  while [ "$version_rest" ]; do
    version_one=${version_rest%%,*} version_rest=${version_rest#*,}
    [ "=$version_one" != "$2" ] || return 0
    for version_form in "$version_one" "${version_one#*:}"; do
      # shellcheck disable=SC2254
      case $version_form in $2) return 0 ;; esac
      [ "${version_form%-*}" != "$2" ] || return 0
    done
  done
  return 1
}

# has_word WORDS WORD
has_word() {
  case " $1 " in *" $2 "*) return 0 ;; esac
  return 1
}
