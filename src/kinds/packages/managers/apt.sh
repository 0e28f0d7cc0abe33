# shellcheck shell=sh disable=SC2154,SC2086

apt_list() {
  # shellcheck disable=SC2016
  LC_ALL=C dpkg-query -W -f '${Package}|${Architecture}|${Status}|${Version}|${Provides}\n' | awk -F '|' -v OFS='|' '{
    split($3, status, " ")
    if (status[3] == "not-installed") status[3] = "absent"
    if (status[3] == "triggers-pending") status[3] = "installed"
    if (status[2] != "ok") status[3] = "half-installed"
    gsub(/\([^)]*\)|,/, "", $5)
    print $1, $2, status[3], ($4 == "" ? "-" : $4), (status[1] == "hold" ? "true" : "false"), $5
  }'
}

apt_sources() {
  find /etc/apt/sources.list /etc/apt/sources.list.d /etc/apt/keyrings /var/lib/dpkg/arch \
    -follow -type f -exec sha256sum {} + | LC_ALL=C sort
}

apt_has_lists() {
  [ "$(find /var/lib/apt/lists -maxdepth 1 -name '*_Packages*' 2>/dev/null)" ]
}

apt_refresh() {
  # Without the option, a source that cannot be reached is only a warning.
  apt_get update -o APT::Update::Error-Mode=any
}

apt_transact() {
  apt_recover || return
  set --
  for apt_wish in $to_install; do
    case $apt_wish in
      *=*)
        apt_resolve "${apt_wish%%=*}" "${apt_wish#*=}" || return
        set -- --allow-downgrades "$@" "${apt_wish%%=*}=$apt_version"
        ;;
      *) set -- "$@" "$apt_wish" ;;
    esac
  done
  for apt_wish in $to_remove $to_purge; do set -- "$@" "$apt_wish-"; done
  [ -z "$package_recommends" ] || set -- -o "APT::Install-Recommends=$package_recommends" "$@"
  [ -z "$to_install$to_remove" ] || apt_get install "$@" || return
  [ -z "$to_purge" ] || apt_get purge $to_purge
}

# Sets $apt_version to the newest version of package $1 that matches $2.
apt_resolve() {
  apt_offered=$(LC_ALL=C apt-cache -o APT::Cmd::Pattern-Only=true madison "$1" |
    awk -F ' *[|] *' '$3 ~ /Packages$/ && !seen[$2]++ { printf " %s", $2 }')
  for apt_version in $apt_offered; do
    if version_matches "$apt_version" "$2"; then return 0; fi
  done
  echo "no version of $1 matches $2; on offer:${apt_offered:- none}" >&2
  return 100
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

apt_hold() {
  apt_locking env LC_ALL=C apt-mark hold "$@"
}

apt_release() {
  apt_locking env LC_ALL=C apt-mark unhold "$@"
}

# The arguments: safe or full, then any names. Prints the names of the packages that would change.
apt_upgradable() {
  apt_plan=$(apt_upgrade_with apt_simulate "$@") || return
  printf '%s\n' "$apt_plan" | awk '$1 == "Inst" || $1 == "Remv" { print $2 }'
}

apt_upgrade() {
  apt_recover && apt_upgrade_with apt_get "$@"
}

apt_upgrade_with() {
  apt_runner=$1 apt_mode=$2
  shift 2
  case $#:$apt_mode in
    0:safe) "$apt_runner" upgrade --with-new-pkgs ;;
    0:full) "$apt_runner" dist-upgrade ;;
    *:safe) "$apt_runner" install --only-upgrade --no-remove "$@" ;;
    *) "$apt_runner" install --only-upgrade "$@" ;;
  esac
}

# Even a simulation writes apt's caches and the planner's log, unless they have no name.
apt_simulate() {
  LC_ALL=C apt-get -s -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o Dir::Log::Planner= \
    -o APT::Cmd::Pattern-Only=true "$@"
}

# Pattern-Only keeps an unknown name with a dot or a plus from being tried as a regular expression.
apt_get() {
  apt_locking apt-get -q -y -o APT::Cmd::Pattern-Only=true -o DPkg::Lock::Timeout=0 -o Dpkg::Use-Pty=false \
    -o Dpkg::Options::=--force-confdef -o Dpkg::Options::=--force-confold "$@"
}

apt_quietly() {
  DEBIAN_FRONTEND=noninteractive APT_LISTCHANGES_FRONTEND=none APT_LISTBUGS_FRONTEND=none UCF_FORCE_CONFFOLD=1 "$@"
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
