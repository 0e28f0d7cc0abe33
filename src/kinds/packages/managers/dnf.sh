# shellcheck shell=sh disable=SC2154,SC2086
# dnf and yum; $dnf is the command.

dnf_list() {
  {
    # The holds, as dnf 4, yum and dnf 5 keep them.
    sed -n -e 's/^[0-9]*://' -e 's/^name *= *"\(.*\)"$/held|\1/p' -e 's/^\([^#! ]*\)-[^-]*-[^-]*$/held|\1/p' \
      /etc/dnf/plugins/versionlock.list /etc/yum/pluginconf.d/versionlock.list /etc/dnf/versionlock.toml 2>/dev/null || :
    dnf_format='%{NAME}|%{ARCH}|%{EPOCHNUM}:%{VERSION}-%{RELEASE}|[%{PROVIDENAME} ]\n'
    LC_ALL=C rpm -q --qf "$dnf_format" "$@" || LC_ALL=C rpm -q --qf "$dnf_format" --whatprovides "$@" || :
  } | awk -F '|' -v OFS='|' '
    NF == 2 { held[$2] = 1 }
    NF == 4 { print $1, $2, "installed", $3, ($1 in held ? "true" : "false"), $4 }'
}

dnf_sources() {
  find /etc/yum.repos.d -follow -type f -exec sha256sum {} + | LC_ALL=C sort
}

dnf_has_lists() {
  [ "$(find /var/cache/dnf /var/cache/libdnf5 /var/cache/yum -name repomd.xml 2>/dev/null)" ]
}

dnf_refresh() {
  dnf_run clean expire-cache && dnf_run makecache
}

dnf_transact() {
  [ -z "$to_remove$to_purge" ] || dnf_run remove $to_remove $to_purge || return
  [ "$to_install" ] || return 0
  set --
  dnf_versions=
  for dnf_wish in $to_install; do
    case $dnf_wish in *=*) dnf_wish=${dnf_wish%%=*}-${dnf_wish#*=} dnf_versions="$dnf_versions $dnf_wish" ;; esac
    set -- "$@" "$dnf_wish"
  done
  [ -z "$package_recommends" ] || set -- "--setopt=install_weak_deps=$package_recommends" "$@"
  dnf_run install "$@" || return
  # Unlike dnf, yum does not go back to an older version when told to install it.
  for dnf_wish in $dnf_versions; do
    [ "$dnf" = dnf ] || rpm -q --quiet "$dnf_wish" || dnf_run downgrade "$dnf_wish" || return
  done
}

dnf_hold() {
  dnf_run versionlock add "$@" || fail "a hold needs $dnf's versionlock plugin"
}

dnf_release() {
  dnf_run versionlock delete "$@"
}

# dnf appends to its logs whatever it is asked, so they go to a folder that does not outlive the question.
dnf_upgradable() {
  shift
  dnf_logs=$(mktemp -d) || return
  dnf_plan=$(LC_ALL=C "$dnf" -q -C "--setopt=logdir=$dnf_logs" check-update "$@") && dnf_status=0 || dnf_status=$?
  rm -rf "$dnf_logs"
  [ "$dnf_status" = 100 ] || return "$dnf_status"
  printf '%s\n' "$dnf_plan" | awk '/^[^ ]+\.[^ .]+( |$)/ { sub(/\.[^.]*$/, "", $1); print $1 }'
}

dnf_upgrade() {
  if [ "$1:$dnf" = full:dnf ]; then shift && set -- --allowerasing "$@"; else shift; fi
  dnf_run upgrade "$@"
}

# Left to itself, dnf waits for a lock without end.
dnf_run() {
  while :; do
    "$dnf" -y --setopt=exit_on_lock=True "$@" && return
    dnf_status=$?
    [ "$dnf_status" = 200 ] || return "$dnf_status"
    manager_await_lock "$dnf's lock, which another process holds"
  done
}
