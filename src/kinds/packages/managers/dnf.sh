# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# dnf and yum; $dnf is the command.

# rpm fails for a name that is not installed, and says the same of every name when it cannot open its database.
dnf_list() {
  dnf_format='%{NAME}|%{ARCH}|%{EPOCHNUM}|%{VERSION}|%{RELEASE}|[%{PROVIDENAME} ]\n'
  dnf_rows=$({ LC_ALL=C rpm -q --qf "$dnf_format" "$@" || LC_ALL=C rpm -q --qf "$dnf_format" --whatprovides "$@"; } 2>&1) ||
    case $nl$dnf_rows in *"${nl}error: "* | *'rpm: '*'not found'*) return 1 ;; esac
  {
    dnf_holds
    case $dnf_rows in *'|'*) dnf_reasons || echo 'reasons|unknown' ;; esac
    printf '%s\n' "$dnf_rows"
  } | awk -F '|' -v OFS='|' '
    NF == 2 { noted[$1, $2] = 1 }
    NF == 6 {
      package = $1 "." $2; full = $1 "-" $4 "-" $5
      automatic = ("reasons", "unknown") in noted ? "unknown" : ("automatic", package) in noted ? "true" : "false"
      print package, $1 " " $1 "-" $4 " " full " " full "." $2, "installed", $3 ":" $4 "-" $5,
        (("held", $1) in noted ? "true" : "false"), automatic, $6
    }'
}

# As dnf 4, yum and dnf 5 keep them. An entry that only excludes one version is no hold.
dnf_holds() {
  sed -n -e 's/^[0-9]*://' -e 's/^\([^#! ]*\)-[^-]*-[^-]*$/held|\1/p' \
    /etc/dnf/plugins/versionlock.list /etc/yum/pluginconf.d/versionlock.list 2>/dev/null || :
  awk -F '"' '
    { for (n = 1; n < NF; n += 2) {
        if ($n ~ /name *= *$/) name = $(n + 1)
        if ($n ~ /comparator *= *$/ && $(n + 1) != "!=") print "held|" name
    } }' /etc/dnf/versionlock.toml 2>/dev/null || :
}

# Asking dnf takes most of a second, so only a check does it. An empty cache spares it the repositories and their lock.
dnf_reasons() {
  [ "$dnf" = dnf ] && [ "${states_with_marks-1}" ] && [ "$(id -u)" = 0 ] || return 0
  dnf_said=$(dnf_look cachedir -q --noplugins --disablerepo='*' repoquery --installed --qf '%{name}.%{arch} %{reason}\n') ||
    return
  printf '%s\n' "$dnf_said" | awk '/ ([Ww]eak.)?[Dd]ependency$/ { print "automatic|" $1 }'
}

dnf_fingerprint() {
  rpm -qa --qf '%{NAME} %{ARCH} %{VERSION} %{RELEASE} %{INSTALLTIME}\n' 2>&1 | LC_ALL=C sort
  dnf_holds | LC_ALL=C sort
}

dnf_sources() {
  find /etc/yum.repos.d /etc/dnf/repos.override.d -follow -type f -exec sha256sum {} + | LC_ALL=C sort
}

dnf_has_lists() {
  [ "$(find /var/cache/dnf /var/cache/libdnf5 /var/cache/yum -name repomd.xml 2>/dev/null)" ]
}

# Fedora, and many a vendor's repository, tell dnf to pass over one that is down.
dnf_refresh() {
  dnf_run clean expire-cache && dnf_run '--setopt=*.skip_if_unavailable=False' makecache
}

dnf_locks() {
  echo '/(system-repo|rpmtransaction|\.rpm)\.lock$'
}

dnf_simulate_change() {
  [ -z "$to_remove$to_purge" ] || dnf_simulate remove $to_remove $to_purge || return
  [ "$to_install" ] || return 0
  # The removal comes first, and may clear the way.
  case $dnf:$to_remove$to_purge in dnf:?*) set -- --allowerasing ;; esac
  dnf_install_with dnf_simulate "$@"
}

dnf_change() {
  [ -z "$to_remove$to_purge" ] || dnf_run remove $to_remove $to_purge || return
  [ "$to_install" ] || return 0
  dnf_install_with dnf_run || return
  # Unlike dnf, yum does not go back to an older version when told to install it.
  for dnf_wish in $dnf_versions; do
    [ "$dnf" = dnf ] || rpm -q --quiet "$dnf_wish" || dnf_run downgrade "$dnf_wish" || return
  done
}

dnf_install_with() {
  dnf_runner=$1 dnf_versions='' dnf_verb=install
  shift
  [ -z "${package_again-}" ] || dnf_verb=reinstall
  for dnf_wish in $to_install; do
    case $dnf_wish in *=*) dnf_wish=${dnf_wish%%=*}-${dnf_wish#*=} dnf_versions="$dnf_versions $dnf_wish" ;; esac
    set -- "$@" "$dnf_wish"
  done
  [ -z "$package_recommends" ] || set -- "--setopt=install_weak_deps=$package_recommends" "$@"
  dnf_excluding "$dnf_runner" "$dnf_verb" "$@"
}

dnf_excluding() {
  for dnf_wish in $to_keep $to_shun; do set -- "$@" "--exclude=${dnf_wish%%=*}"; done
  "$@"
}

dnf_hold() {
  dnf_run versionlock add "$@" || fail "a hold needs $dnf's versionlock plugin"
}

dnf_release() {
  dnf_run versionlock delete "$@"
}

dnf_mark_wanted() {
  case $(readlink -f "$(command -v dnf)") in *dnf5) dnf_run mark user "$@" ;; *) dnf_run mark install "$@" ;; esac
}

# `check-update` would also list what no upgrade will take, such as a package that needs a newer one that is held.
dnf_simulate_upgrade() {
  dnf_upgrade_with dnf_simulate "$@"
}

dnf_upgrade() {
  dnf_upgrade_with dnf_run "$@"
}

dnf_upgrade_with() {
  dnf_runner=$1 dnf_mode=$2 dnf_names=''
  shift 2
  for dnf_name; do
    case " $to_keep" in *" $dnf_name="* | *" $dnf_name."*) ;; *) dnf_names="$dnf_names $dnf_name" ;; esac
  done
  [ $# = 0 ] || [ "$dnf_names" ] || return 0
  [ "$dnf_mode:$dnf" != full:dnf ] || dnf_names="--allowerasing $dnf_names"
  dnf_excluding "$dnf_runner" '--setopt=*.skip_if_unavailable=False' upgrade $dnf_names
}

# dnf_describe FILE: "NAME SPELLING VERSION"
dnf_describe() {
  rpm -qp --nosignature --qf '%{NAME} %{NAME}.%{ARCH} %{EPOCHNUM}:%{VERSION}-%{RELEASE}\n' "$1"
}
