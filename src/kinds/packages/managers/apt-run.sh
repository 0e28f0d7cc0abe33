# shellcheck shell=sh disable=SC2034,SC2154
# How apt's programs are run.

# Even a query writes apt's caches and the planner's log, unless they have no name. Only an installation, which
# writes them anyway, gets their speed.
apt_look() {
  apt_program=$1
  shift
  [ "${manager_acting:+$to_install}" ] || set -- -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= "$@"
  LC_ALL=C "$apt_program" -o Dir::Log::Planner= -o APT::Cmd::Pattern-Only=true "$@"
}

apt_simulate() {
  if ! apt_plan=$(apt_look apt-get -s -o APT::Get::AutomaticRemove=false "$@" 2>&1); then
    printf '%s\n' "$apt_plan" | grep -v -e '^Reading ' -e '^Building ' >&2
    return 100
  fi
  printf '%s\n' "$apt_plan" | awk '
    $1 == "Inst" { print ($3 ~ /^\[/ ? "upgrade " $2 " " substr($4, 2) : "install " $2 " " substr($3, 2)), $2 }
    $1 == "Remv" || $1 == "Purg" { print "remove", $2, "-", $2 }'
}

# Carries out what was simulated. Should the host have changed since, it removes nothing unforeseen.
apt_commit() {
  case $transaction in *"${nl}remove "*) ;; *) set -- -o APT::Get::Remove=false "$@" ;; esac
  apt_get -o APT::Get::Purge=false "$@"
}

# Pattern-Only keeps an unknown name with a dot or a plus from being tried as a regular expression.
apt_get() {
  apt_locking apt-get -q -y -o APT::Cmd::Pattern-Only=true -o DPkg::Lock::Timeout=0 -o Dpkg::Use-Pty=false \
    -o APT::Get::AutomaticRemove=false -o Dpkg::Options::=--force-confdef -o Dpkg::Options::=--force-confold "$@"
}

apt_quietly() {
  DEBIAN_FRONTEND=noninteractive APT_LISTCHANGES_FRONTEND=none APT_LISTBUGS_FRONTEND=none UCF_FORCE_CONFFOLD=1 "$@"
}

# apt refuses to work while the journal of an interrupted dpkg is there. A running dpkg has one too, so wait first.
apt_recover() {
  apt_has_journal || return 0
  apt_get check || :
  apt_has_journal || return 0
  echo 'finishing an interrupted run of dpkg'
  apt_quietly dpkg --force-confdef --force-confold --configure -a || ! apt_has_journal
}

apt_has_journal() {
  [ "$(find /var/lib/dpkg/updates -name '[0-9]*' 2>/dev/null)" ]
}

# Runs a command again for as long as it fails over a lock. apt can only wait for one of its locks itself. Its message
# is in the host's language, but names the lock's path in all of them.
apt_locking() {
  while :; do
    # A file, not a pipe: a daemon that a package starts may keep it open. Unlinked at once, it cannot be left behind.
    apt_log=$(mktemp) || return
    # shellcheck disable=SC2094
    {
      rm -f "$apt_log"
      apt_quietly "$@" 2>&4 4>&- 5<&- && apt_status=0 || apt_status=$?
      apt_errors=$(cat <&5)
    } 4>>"$apt_log" 5<"$apt_log"
    if [ "$apt_status" = 0 ] || ! apt_find_lock; then break; fi
    manager_await_lock "$apt_lock, which another process holds"
  done
  [ -z "$apt_errors" ] || printf '%s\n' "$apt_errors" >&2
  return "$apt_status"
}

apt_find_lock() {
  for apt_lock in /var/lib/dpkg/lock-frontend /var/lib/dpkg/lock /var/lib/apt/lists/lock /var/cache/apt/archives/lock; do
    case $apt_errors in *"$apt_lock"*) [ ! -w "$apt_lock" ] || return 0 ;; esac
  done
  # apt-mark leaves the locking to dpkg, whose message names no path.
  apt_lock=/var/lib/dpkg/lock-frontend
  case $apt_errors in *'locked by another process'*) return 0 ;; esac
  return 1
}
