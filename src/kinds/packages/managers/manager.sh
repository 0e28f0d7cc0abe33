# shellcheck shell=sh disable=SC2034,SC2154
# What the package managers have in common. Each back end defines the same functions under its own prefix.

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
    manager=
    return 1
  fi
}

# Starts an action that waits at most $1 seconds for a lock.
manager_begin() {
  manager_detect || fail 'this host has none of apt, dnf, yum and apk'
  lock_limit=$1 lock_waited=0 lists_refreshed=''
}

# Pauses before another try at the lock that $1 describes.
manager_await_lock() {
  [ "$lock_waited" -lt "$lock_limit" ] || fail "gave up after ${lock_limit}s of waiting for $1"
  [ $((lock_waited % 15)) != 0 ] || echo "waiting for $1 (${lock_waited}s of at most ${lock_limit}s)"
  sleep 1
  lock_waited=$((lock_waited + 1))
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
  "${manager}_refresh" || return
  mkdir -p /var/cache && printf '%s\n' "$lists_sources" >"$(lists_stamp)"
}

# Holds if the version $1 is the wanted $2, which may leave out the epoch and the release, or end in `*`.
version_matches() {
  for version_form in "$1" "${1#*:}"; do
    # shellcheck disable=SC2254
    case $version_form in $2) return 0 ;; esac
    [ "${version_form%-*}" != "$2" ] || return 0
  done
  return 1
}
