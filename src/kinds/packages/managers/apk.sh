# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# /etc/apk/world lists what is wanted, as NAME[@TAG][OPERATOR VERSION]; apk removes whatever none of that needs. A hold
# is a version there, which is also the only way to ask apk for a version.

apk_list() {
  apk_rows=$(sed 's/^/world:/' /etc/apk/world && cat /lib/apk/db/installed) || return
  printf '%s\n\n' "$apk_rows" | awk -v OFS='|' '
    sub(/^world:/, "") {
      for (n = 1; n <= NF; n++) {
        name = $n
        sub(/[@=~<>].*/, "", name)
        wanted[name] = 1
        if ($n ~ /^[^=~<>]*([=~]|><)/) held[name] = 1
      }
      next
    }
    /^[PVApf]:/ { field[substr($0, 1, 1)] = substr($0, 3) }
    $0 == "" && field["P"] != "" {
      gsub(/=[^ ]*/, "", field["p"])
      automatic = "true"
      for (n = split(field["P"] " " field["p"], word, " "); n > 0; n--) if (word[n] in wanted) automatic = "false"
      status = field["f"] ~ /[fs]/ ? "broken" : "installed"
      print field["P"], "", status, field["V"], (field["P"] in held ? "true" : "false"), automatic, field["p"]
      split("", field)
    }'
}

apk_fingerprint() {
  cat /etc/apk/world /lib/apk/db/installed 2>&1
}

apk_sources() {
  find /etc/apk/repositories /etc/apk/repositories.d /etc/apk/keys -follow -type f -exec sha256sum {} + | LC_ALL=C sort
}

# Only the lists of remote repositories are cached.
apk_has_lists() {
  ! grep -qs '^[^#]*://' /etc/apk/repositories ||
    [ "$(find /var/cache/apk/ /etc/apk/cache/ -name 'APKINDEX.*' 2>/dev/null)" ]
}

# A local repository that is gone is only a warning to apk.
apk_refresh() {
  apk_said=$(apk_run update 2>&1) && apk_status=0 || apk_status=$?
  printf '%s\n' "$apk_said"
  case $apk_said in *'WARNING: '*'No such file'*) return 1 ;; esac
  return "$apk_status"
}

apk_locks() {
  echo '/lib/apk/db/lock$'
}

# Asked to remove what another package needs, apk only takes it out of the world, and reports success.
apk_simulate_change() {
  if [ "$to_remove$to_purge" ]; then
    apk_removed=$(apk_delete_with apk_simulate $to_remove $to_purge) || return
    for apk_name in $to_remove $to_purge; do
      case $nl$apk_removed in *"${nl}remove $apk_name "*) continue ;; esac
      apk_removed=$(apk_simulate del --rdepends "$apk_name" | awk -v own="$apk_name" '$2 != own { printf " %s", $2 }')
      echo "$apk_name is needed by other packages; \"remove_others: true\" would also remove:$apk_removed" >&2
      return 1
    done
    printf '%s\n' "$apk_removed"
  fi
  # An installation can fail to simulate over a conflict that the removal will clear.
  [ -z "$to_install" ] || apk_add_with apk_simulate || [ "$to_remove$to_purge" ]
}

apk_change() {
  [ -z "$to_remove" ] || apk_delete_with apk_run $to_remove || return
  [ -z "$to_purge" ] || apk_delete_with apk_run --purge $to_purge || return
  [ "$to_install" ] || return 0
  # Without names, `fix` reinstalls the packages whose files or scripts failed.
  if apk_list | grep -q '|broken|'; then apk_run fix || return; fi
  apk_add_with apk_run
}

apk_delete_with() {
  apk_runner=$1
  shift
  [ "$package_remove_others" != true ] || set -- --rdepends "$@"
  "$apk_runner" del "$@"
}

apk_add_with() {
  apk_runner=$1
  set --
  for apk_wish in $to_install; do
    apk_name=$(apk_tagged "${apk_wish%%=*}")
    case $apk_wish in
      *=*-r*[0-9]) apk_name=$apk_name=${apk_wish#*=} ;;
      *=*) apk_wish=${apk_wish%\*} && apk_wish=${apk_wish%[.-]} && apk_name=$apk_name'~'${apk_wish#*=} ;;
    esac
    set -- "$@" "$apk_name"
  done
  "$apk_runner" add "$@"
}

# `apk add` replaces a package's entry in the world, so its repository's tag has to be given again.
apk_tagged() {
  awk -v name="$1" '
    { for (n = 1; n <= NF; n++) if (index($n, name "@") == 1) { tagged = $n; sub(/[=~<>].*/, "", tagged) } }
    END { print (tagged == "" ? name : tagged) }' /etc/apk/world
}

apk_hold() {
  for apk_name; do
    apk_version=$(apk_list | awk -F '|' -v name="$apk_name" '$1 == name { print $4 }')
    [ -z "$apk_version" ] || apk_run add "$(apk_tagged "$apk_name")=$apk_version" || return
  done
}

apk_release() {
  for apk_name; do apk_run add "$(apk_tagged "$apk_name")" || return; done
}

apk_mark_wanted() {
  apk_run add "$@"
}

apk_simulate_upgrade() {
  shift
  apk_simulate upgrade "$@"
}

# The mode makes no difference: `--available` would be the full upgrade, but it drops every hold.
apk_upgrade() {
  shift
  apk_run upgrade "$@"
}

# apk 2 refreshes lists that are four hours old even for a simulation.
apk_simulate() {
  apk_plan=$(LC_ALL=C apk --wait "${lock_limit:-60}" --no-progress --cache-max-age 5256000 "$@" --simulate) || return
  printf '%s\n' "$apk_plan" | awk '
    sub(/^\( *[0-9]+\/[0-9]+\) /, "") && $1 ~ /^(Installing|Upgrading|Downgrading|Replacing|Purging)$/ {
      name = $2; version = $NF
      sub(/@.*/, "", name); gsub(/[()]/, "", version)
      print ($1 == "Installing" ? "install" : $1 == "Purging" ? "remove" : "upgrade"), name, version, name
    }'
}

apk_run() {
  apk --wait "$lock_limit" --no-progress "$@"
}
