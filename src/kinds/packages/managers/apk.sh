# shellcheck shell=sh disable=SC2154,SC2086
# A hold is a version in /etc/apk/world, which is also the only way to ask apk for a version.

apk_list() {
  { sed -n 's/^\([^=~<>@]*\)[^=~<>]*[=~].*/held:\1/p' /etc/apk/world && cat /lib/apk/db/installed && echo; } |
    awk -v OFS='|' '
      /^held:/ { held[substr($0, 6)] = 1; next }
      /^[PVApf]:/ { field[substr($0, 1, 1)] = substr($0, 3) }
      $0 == "" && field["P"] != "" {
        gsub(/=[^ ]*/, "", field["p"])
        status = field["f"] ~ /[fs]/ ? "broken" : "installed"
        print field["P"], field["A"], status, field["V"], (field["P"] in held ? "true" : "false"), field["p"]
        split("", field)
      }'
}

apk_sources() {
  find /etc/apk/repositories /etc/apk/repositories.d /etc/apk/keys -follow -type f -exec sha256sum {} + | LC_ALL=C sort
}

# Only the lists of remote repositories are cached.
apk_has_lists() {
  ! grep -qs '^[^#]*://' /etc/apk/repositories ||
    [ "$(find /var/cache/apk/ /etc/apk/cache/ -name 'APKINDEX.*' 2>/dev/null)" ]
}

apk_refresh() {
  apk_run update
}

apk_transact() {
  [ -z "$to_remove" ] || apk_run del $to_remove || return
  [ -z "$to_purge" ] || apk_run del --purge $to_purge || return
  [ "$to_install" ] || return 0
  set --
  for apk_wish in $to_install; do
    case $apk_wish in
      *=*-r*[0-9] | "${apk_wish%%=*}") ;;
      *) apk_wish=${apk_wish%\*} && apk_wish=${apk_wish%[.-]} && apk_wish=${apk_wish%%=*}'~'${apk_wish#*=} ;;
    esac
    set -- "$@" "$apk_wish"
  done
  # Without names, `fix` reinstalls the packages whose files or scripts failed.
  if apk_list | grep -q '|broken|'; then apk_run fix || return; fi
  apk_run add "$@"
}

apk_hold() {
  for apk_name; do
    apk_version=$(apk_list | awk -F '|' -v name="$apk_name" '$1 == name { print $4 }')
    [ -z "$apk_version" ] || apk_run add "$apk_name=$apk_version" || return
  done
}

apk_release() {
  apk_run add "$@"
}

apk_upgradable() {
  shift
  apk_plan=$(LC_ALL=C apk upgrade --simulate "$@") || return
  printf '%s\n' "$apk_plan" | sed -n 's/^( *[0-9]*\/[0-9]*) [A-Z][a-z]*ing \([^ @]*\)[^ ]* (.*/\1/p'
}

# The mode makes no difference: `--available` would be the full upgrade, but it drops every hold.
apk_upgrade() {
  shift
  apk_run upgrade "$@"
}

apk_run() {
  apk --wait "$lock_limit" --no-progress "$@"
}
