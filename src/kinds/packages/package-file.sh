# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# A package from a .deb or .rpm file. So that a check needs no transfer, the host keeps a record for each package that
# came this way: a file named after the package, with the line "KEY VERSION DIGEST". KEY stands for the file's origin.

package_records() {
  echo /var/lib/urk-package-files
}

# package_file_wish KEY NAME VERSION HOLD PATH, before a check or an action. All but KEY and HOLD may be empty.
package_file_wish() {
  wished_key=$1 wished_name=$2 wished_version=$3 wished_hold=$4 wished_path=$5
}

package_file_check() {
  if ! manager_detect || [ "$manager" = apk ]; then
    cannot_look 'a package file needs apt, dnf or yum'
  elif ! check_path "$wished_path"; then
    return 0
  elif [ -e "$wished_path" ]; then
    package_file=$wished_path
    if package_file_read 2>/dev/null; then
      package_file_compare "$file_package" "=$file_version"
    else
      cannot_look "$wished_path is not a package that $manager can read"
    fi
  elif package_record=$(grep -rH "^$wished_key " "$(package_records)" 2>/dev/null); then
    set -- ${package_record##*/}
    package_file_compare "${1%:*}" "=$2"
  elif [ "$wished_name" ] && [ "$wished_version" ] && ! package_has_record; then
    package_file_compare "$wished_name" "$wished_version"
  else
    drift 'not installed from this file'
  fi
}

package_has_record() {
  set -- "$(package_records)/$wished_name"[:.]*
  [ -e "$1" ]
}

package_file_compare() {
  package_check "$(package_states "$1")" "$1 present $2 $wished_hold"
}

package_file_read() {
  file_name=$("${manager}_describe" "$package_file") && [ "$file_name" ] || return
  set -- $file_name
  file_name=$1 file_package=$2 file_version=$3
}

package_file_print() {
  open_file "$wished_path"
  cat <&6
}

# package_file_apply DIGEST PRODUCER...: under `manager_act`.
package_file_apply() {
  file_digest=$1 file_folder=$(mktemp -d /var/tmp/urk.XXXXXX)
  shift
  remove_on_exit "$file_folder"
  # apt goes by the ending.
  if [ "$manager" = apt ]; then package_file=$file_folder/package.deb; else package_file=$file_folder/package.rpm; fi
  "$@" >"$package_file" || fail 'the package file could not be fetched'
  require_digest "$package_file" "$file_digest" || fail 'the package file was not installed'
  package_file_read || fail "the file is not a package that $manager can read"
  case $wished_name in '' | "$file_name" | "$file_package") ;; *) fail "the file holds $file_name, not $wished_name" ;; esac
  [ -z "$wished_version" ] || version_matches "$file_version" "$wished_version" ||
    fail "the file holds version $file_version of $file_name, not $wished_version"

  file_digest=$(sha256sum <"$package_file") file_record=$(package_records)/$file_package
  file_digest=${file_digest%% *}
  package_file_note_rebuild
  package_apply "$file_package present =$file_version $wished_hold"
  (umask 022 && mkdir -p "${file_record%/*}" && echo "$wished_key $file_version $file_digest" >"$file_record")
}

# To the package manager, another build of the installed version is nothing new.
package_file_note_rebuild() {
  [ -f "$file_record" ] && read -r _ recorded_version recorded_digest <"$file_record" || return 0
  state_parse "$(states_with_marks='' package_states "$file_package")"
  [ "$state_status $state_version $recorded_version" = "installed $file_version $file_version" ] || return 0
  [ "$recorded_digest" = "$file_digest" ] || package_again=1
}
