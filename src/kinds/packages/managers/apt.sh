# shellcheck shell=sh disable=SC2034,SC2154,SC2086

# To apt, a bare name means the host's architecture, unless the package exists only for another one.
apt_list() {
  # shellcheck disable=SC2016
  apt_rows=$(LC_ALL=C dpkg-query -W -f '${Package}|${Architecture}|${Status}|${Version}|${Multi-Arch}|${Provides}\n') &&
    [ "$apt_rows" ] || return
  printf '%s\n' "$apt_rows" | awk -F '|' -v OFS='|' -v asked=" $* " -v marks=/var/lib/apt/extended_states '
    function is_only_foreign(name, arch,  command, line) {
      command = "LC_ALL=C apt-cache -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= policy " name " | head -n 1"
      command | getline line
      close(command)
      return line == name ":" arch ":"
    }

    { row[NR] = $0; if ($1 == "dpkg") native = $2 }
    END {
      while ((getline line < marks) > 0) {
        split(line, word, " ")
        if (word[1] == "Package:") { marked = word[2]; arch = native }
        if (word[1] == "Architecture:" && word[2] != "all") arch = word[2]
        if (word[1] == "Auto-Installed:" && word[2] == 1) automatic[marked ":" arch] = 1
      }
      for (n = 1; n in row; n++) {
        $0 = row[n]
        split($3, status, " ")
        if (status[3] == "not-installed") status[3] = "absent"
        if (status[3] == "triggers-pending") status[3] = "installed"
        if (status[2] != "ok") status[3] = "half-installed"
        arch = $2 == "all" || $2 == "" ? native : $2
        provides = $6
        gsub(/\([^)]*\)|,/, "", provides)
        package = $1; others = $1 ":" arch " " $1 ":" $2 " " $1 ":native " $1 ":any"
        if (arch != native) {
          package = $1 ":" arch
          others = index(asked, " " $1 " ") && $5 != "same" && is_only_foreign($1, arch) ? $1 : ""
          if ($5 != "foreign") gsub(/[^ ]+/, "&:" arch, provides)
        }
        print package, others, status[3], ($4 == "" ? "-" : $4), (status[1] == "hold" ? "true" : "false"),
          (($1 ":" arch) in automatic ? "true" : "false"), provides
      }
    }'
}

apt_fingerprint() {
  apt_list ''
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

apt_locks() {
  echo '^/var/lib/dpkg/lock(-frontend)?$'
}

apt_simulate_change() {
  apt_change_with apt_simulate
}

# Only the named packages are purged: `apt-get purge` would take the configuration of their dependents too.
apt_change() {
  apt_change_with apt_commit || return
  [ -z "$to_purge" ] || apt_get purge $to_purge
}

apt_change_with() {
  apt_runner=$1
  # Of two words about one package, the later counts.
  set -- $to_keep
  for apt_wish in $to_install; do
    case $apt_wish in
      /*) set -- --allow-downgrades ${package_again:+--reinstall} "$@" "$apt_wish" ;;
      *=*)
        apt_resolve "${apt_wish%%=*}" "${apt_wish#*=}" || return
        set -- --allow-downgrades "$@" "${apt_wish%%=*}=$apt_version"
        ;;
      *) set -- "$@" "$apt_wish" ;;
    esac
  done
  for apt_wish in $to_remove $to_purge $to_shun; do set -- "$@" "$apt_wish-"; done
  [ -z "$package_recommends" ] || set -- -o "APT::Install-Recommends=$package_recommends" "$@"
  [ -z "$package_release" ] || set -- -t "$package_release" "$@"
  "$apt_runner" install "$@"
}

# Sets $apt_version to the newest version of package $1 that matches $2.
apt_resolve() {
  apt_offered=$(apt_look apt-cache madison "$1" | awk -F ' *[|] *' '$3 ~ /Packages$/ && !seen[$2]++ { printf " %s", $2 }')
  for apt_version in $apt_offered; do
    if version_matches "$apt_version" "$2"; then return 0; fi
  done
  echo "no version of $1 matches $2; on offer:${apt_offered:- none}" >&2
  return 100
}

apt_providers() {
  apt_look apt-cache showpkg "$1" | awk 'listed { print $1 } /^Reverse Provides:/ { listed = 1 }'
}

# apt_release_fault NAME VERSION: prints why the installed version is not one of $package_release. One that is newer
# than all that the other releases have came from there, and is left to `upgrade`.
apt_release_fault() {
  if ! apt_policy=$(apt_look apt-cache -t "$package_release" policy "$1" 2>/dev/null); then
    echo "the package lists have no release $package_release"
    return
  fi
  # The versions come newest first, each followed by its sources. Those of the default release have the priority 990.
  printf '%s\n' "$apt_policy" | awk -v installed="$2" -v release="$package_release" '
    /^ (\*\*\*|   ) [^ ]/ { if (version == installed) exit; version = $(NF - 1); next }
    version == "" || $2 == "/var/lib/dpkg/status" { next }
    $1 != 990 { elsewhere = 1; next }
    version == installed { own = 1 }
    offered == "" { offered = version }
    END { if (offered != "" && elsewhere && !own) print "version is " installed ", and " release " has " offered }'
}

apt_hold() {
  apt_locking env LC_ALL=C apt-mark hold "$@"
}

apt_release() {
  apt_locking env LC_ALL=C apt-mark unhold "$@"
}

apt_mark_wanted() {
  manager_await_idle
  apt-mark manual "$@"
}

apt_simulate_upgrade() {
  apt_upgrade_with apt_simulate "$@"
}

# apt takes a package that it is told to upgrade for one that the user wants to keep.
apt_upgrade() {
  apt_automatic=
  [ $# = 1 ] || apt_automatic=$(shift && apt-mark showauto "$@") || return
  apt_upgrade_with apt_commit "$@" && apt_outcome=0 || apt_outcome=$?
  [ -z "$apt_automatic" ] || apt-mark auto $apt_automatic >/dev/null || return
  return "$apt_outcome"
}

apt_upgrade_with() {
  apt_runner=$1 apt_mode=$2 apt_names=''
  shift 2
  for apt_name; do
    case " $to_keep" in *" $apt_name="*) ;; *) apt_names="$apt_names $apt_name" ;; esac
  done
  case $#:$apt_mode in
    0:safe) set -- upgrade --with-new-pkgs ;;
    0:full) set -- dist-upgrade ;;
    *:safe) set -- install --only-upgrade --no-remove $apt_names ;;
    *) set -- install --only-upgrade $apt_names ;;
  esac
  # apt would keep a package back rather than leave a new recommendation unmet.
  [ -z "$to_shun" ] || set -- "$@" --no-install-recommends
  for apt_name in $to_shun; do set -- "$@" "$apt_name-"; done
  "$apt_runner" "$@" $to_keep
}

# apt_describe FILE: "NAME SPELLING VERSION"
apt_describe() {
  # shellcheck disable=SC2016
  dpkg-deb -W --showformat '${Package} ${Package}:${Architecture} ${Version}\n' "$1"
}
