# shellcheck shell=sh disable=SC2034,SC2154
# A repository is a definition and a key. The definition is given in the format of each package manager.

# repo_wish NAME APK_KEY_NAME IS_PRIVATE HAS_KEY APT_TEXT DNF_TEXT; fails if there is no package manager.
repo_wish() {
  manager_detect || return
  repo_name=$1 repo_private=$3 repo_has_key=$4 repo_other_key='' repo_folder=''
  case $manager in
    apt)
      repo_file=/etc/apt/sources.list.d/$1.sources repo_text=$5
      repo_key=/etc/apt/keyrings/$1.asc repo_other_key=/etc/apt/keyrings/$1.gpg
      if [ -e "$repo_other_key" ] && ! grep -qsF "$repo_key" "$repo_file"; then repo_swap_keys; fi
      ;;
    dnf) repo_file=/etc/yum.repos.d/$1.repo repo_text=$6 repo_key=/etc/pki/rpm-gpg/RPM-GPG-KEY-$1 ;;
    apk) repo_file='' repo_text='' repo_key=/etc/apk/keys/$2 ;;
  esac
}

repo_swap_keys() {
  set -- "$repo_key" "$repo_other_key"
  repo_key=$2 repo_other_key=$1
}

# Both texts end where the path of the key belongs.
repo_print() {
  printf '%s\n' "$repo_text${repo_has_key:+$repo_key}"
}

# repo_check KEY_DIGEST
repo_check() {
  for repo_path in "$repo_file" ${repo_has_key:+"$repo_key"}; do
    check_path "$repo_path" || return 0
    [ ! -e "$repo_path" ] || [ -r "$repo_path" ] || { cannot_look "$repo_path cannot be read"; return; }
  done
  if [ -z "$repo_file" ]; then
    :
  elif [ ! -f "$repo_file" ]; then
    drift "$repo_file is missing"
  elif [ "$(cat "$repo_file")" != "$repo_text${repo_has_key:+$repo_key}" ]; then
    drift "$repo_file differs"
  elif [ "$repo_private" ] && [ "$(find "$repo_file" -follow -perm -004)" ]; then
    drift_strict "$repo_file can be read by everyone"
  fi
  if [ -z "$repo_has_key" ]; then
    :
  elif [ ! -s "$repo_key" ]; then
    drift 'its key is missing'
  elif [ "$1" ] && ! has_digest "$(digest_paths "$repo_key")" "$1"; then
    drift 'its key differs'
  fi
  twins_each repo_report_twin
}

repo_report_twin() {
  case $1 in
    same) drift_strict "$2 lists it too" ;;
    similar) warn_user "$2 lists the source of the repo $repo_name too, in a form that urk cannot take over" ;;
  esac
}

repo_check_absent() {
  { check_parent "$repo_file" && check_parent "$repo_key"; } || return 0
  [ ! -e "$repo_file" ] || drift "$repo_file exists, wanted absent"
  [ ! -e "$repo_key" ] || repo_key_is_shared "$repo_key" || drift "$repo_key exists, wanted absent"
}

# Holds if the definition of another repository names the key $1.
repo_key_is_shared() {
  repo_sought=$1
  [ "$(with_other_definitions repo_key_users)" ]
}

repo_key_users() {
  awk -v key="$repo_sought" '!/^[ \t]*#/ { n = index($0, key); if (n && substr($0, n + length(key), 1) ~ /^[] \t\r,]?$/) print }' "$@"
}

repo_make_folder() {
  [ -z "$repo_folder" ] || return 0
  repo_folder=$(mktemp -d) || fail_unchanged 'cannot make a temporary folder'
  remove_on_exit "$repo_folder"
}

# repo_fetch_key DIGEST PRODUCER...
repo_fetch_key() {
  repo_digest=$1
  shift
  repo_make_folder
  "$@" >"$repo_folder/key" || fail_unchanged 'the key could not be fetched'
  require_digest "$repo_folder/key" "$repo_digest" || fail_unchanged 'the key was not installed'
  if grep -q -e '-----BEGIN .*PUBLIC KEY' "$repo_folder/key"; then
    repo_form=asc
  else
    # The tag of an OpenPGP public key packet, in its old and new forms.
    case $(od -An -N1 -tx1 "$repo_folder/key") in
      *9[89a] | *c6) repo_form=gpg ;;
      *) fail_unchanged 'the key is not a public key' ;;
    esac
    [ "$manager" = apt ] || fail_unchanged "$manager needs the key as text, and this one is binary"
  fi
  # apt goes by the name's ending.
  [ "$manager" != apt ] || [ "${repo_key##*.}" = "$repo_form" ] || repo_swap_keys
}

# One bad entry makes apt refuse every command, so it reads a copy of its sources first. What it objects to without
# this repository is not this step's fault.
repo_validate() {
  repo_make_folder
  repo_copy=$repo_folder/etc/apt
  mkdir -p "$repo_copy/sources.list.d"
  with_other_definitions repo_copy_definitions
  repo_objections_before=$(repo_objections)
  repo_print >"$repo_folder$repo_file"
  repo_objections=$(repo_objections)
  [ "$repo_objections" ] && [ "$repo_objections" != "$repo_objections_before" ] || return 0
  printf '%s\n' "$repo_objections" >&2
  twins_each repo_blame
  fail_unchanged "apt would refuse its sources with the repo $repo_name among them"
}

repo_copy_definitions() {
  for repo_path; do twins_without "$repo_path" >"$repo_folder$repo_path" || fail_unchanged "cannot read $repo_path"; done
}

repo_objections() {
  LC_ALL=C apt-get indextargets --no-release-info -o "Dir::Etc::SourceList=$repo_copy/sources.list" \
    -o "Dir::Etc::SourceParts=$repo_copy/sources.list.d" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= 2>&1 >/dev/null |
    sed -n "s|$repo_folder||g; /^E: /p"
}

repo_blame() {
  [ "$1" != similar ] || echo "$2 lists the same source, in a form that urk cannot take over" >&2
}

repo_write() {
  [ "$manager" != apt ] || repo_validate
  note_change
  [ -z "$repo_has_key" ] || repo_write_key
  twins_each repo_take_over
  if [ "$repo_file" ]; then
    repo_mourn_entries
    (write_file "$repo_file" '' '' "${repo_private:+0600}" repo_print)
  elif [ "$repo_private" ] && [ -f /etc/apk/repositories ]; then
    set_attributes /etc/apk/repositories '' '' 0600
  fi
  [ -z "$repo_has_key" ] || repo_remove_key "$repo_other_key"
  [ -z "$repo_folder" ] || rm -rf "$repo_folder"
}

repo_write_key() {
  repo_old_key=$(digest_paths "$repo_key")
  ! has_digest "$repo_old_key" "$(sha256sum <"$repo_folder/key" | cut -c1-64)" || return 0
  (write_file "$repo_key" '' '' 0644 cat "$repo_folder/key")
  if [ "$repo_old_key" ] && repo_key_is_shared "$repo_key"; then
    warn_user "$repo_key held another key, and other sources name that file too"
  fi
}

repo_take_over() {
  [ "$1" = same ] || return 0
  (write_file "$2" '' '' '' twins_without "$2")
  warn_user "the repo $repo_name takes the place of an entry in $2, which is commented out"
}

# The file of this name may be a vendor's, with further entries.
repo_mourn_entries() {
  [ -f "$repo_file" ] && [ "$(grep -ciE '^(\[|Types:)' "$repo_file")" -gt 1 ] || return 0
  warn_user "$repo_file held several entries, and none of the others is kept"
}

repo_remove() {
  if [ "$repo_file" ]; then
    repo_mourn_entries
    rm -f "$repo_file"
  fi
  repo_remove_key "$repo_key"
  repo_remove_key "$repo_other_key"
}

repo_remove_key() {
  [ ! -e "$1" ] || repo_key_is_shared "$1" || rm -f "$1"
}
