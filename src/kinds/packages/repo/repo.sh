# shellcheck shell=sh disable=SC2154
# A repository is a definition and a key. The definition is given in the format of each package manager.

# repo_wish NAME APK_KEY_NAME MODE APT_TEXT DNF_TEXT; fails if there is no package manager.
repo_wish() {
  manager_detect || return
  repo_mode=$3 repo_other_key=''
  case $manager in
    apt)
      repo_file=/etc/apt/sources.list.d/$1.sources repo_text=$4
      repo_key=/etc/apt/keyrings/$1.asc repo_other_key=/etc/apt/keyrings/$1.gpg
      [ ! -e "$repo_other_key" ] || repo_swap_keys
      ;;
    dnf) repo_file=/etc/yum.repos.d/$1.repo repo_text=$5 repo_key=/etc/pki/rpm-gpg/RPM-GPG-KEY-$1 ;;
    apk) repo_file='' repo_text='' repo_key=/etc/apk/keys/$2 ;;
  esac
}

repo_swap_keys() {
  set -- "$repo_key" "$repo_other_key"
  repo_key=$2 repo_other_key=$1
}

# Both texts end where the path of the key belongs.
repo_print() {
  printf '%s\n' "$repo_text${1:+$repo_key}"
}

# repo_check HAS_KEY KEY_DIGEST
repo_check() {
  if [ -z "$repo_file" ]; then
    :
  elif [ ! -f "$repo_file" ]; then
    drift "$repo_file is missing"
  elif [ "$(cat "$repo_file" 2>/dev/null)" != "$repo_text${1:+$repo_key}" ]; then
    drift "$repo_file differs"
  fi
  if [ -z "$1" ]; then
    :
  elif [ ! -s "$repo_key" ]; then
    drift 'its key is missing'
  elif [ "$2" ] && ! has_digest "$(digest_paths "$repo_key")" "$2"; then
    drift 'its key differs'
  fi
}

repo_check_absent() {
  for repo_path in "$repo_file" "$repo_key"; do
    [ ! -e "$repo_path" ] || drift "$repo_path exists, wanted absent"
  done
}

# repo_write_key DIGEST PRODUCER...
repo_write_key() {
  repo_digest=$1 repo_folder=$(mktemp -d)
  shift
  remove_on_exit "$repo_folder"
  "$@" >"$repo_folder/key" || fail 'the key could not be fetched'
  require_digest "$repo_folder/key" "$repo_digest" || fail 'the key was not installed'
  if grep -q -e '-----BEGIN .*PUBLIC KEY' "$repo_folder/key"; then
    repo_form=asc
  else
    # The tag of an OpenPGP public key packet, in its old and new forms.
    case $(od -An -N1 -tx1 "$repo_folder/key") in *9[89a] | *c6) repo_form=gpg ;; *) fail 'the key is not a public key' ;; esac
    [ "$manager" = apt ] || fail "$manager needs the key as text, and this one is binary"
  fi
  # apt goes by the name's ending.
  [ "$manager" != apt ] || [ "${repo_key##*.}" = "$repo_form" ] || repo_swap_keys
  (write_file "$repo_key" '' '' 0644 cat "$repo_folder/key")
  rm -rf "$repo_folder"
}

# repo_write HAS_KEY
repo_write() {
  [ -z "$repo_file" ] || write_file "$repo_file" '' '' "$repo_mode" repo_print "$1"
  [ -z "$1" ] || [ -z "$repo_other_key" ] || rm -f "$repo_other_key"
}

repo_remove() {
  rm -f ${repo_file:+"$repo_file"} "$repo_key" ${repo_other_key:+"$repo_other_key"}
}
