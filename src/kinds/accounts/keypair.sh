# shellcheck shell=sh disable=SC2154

# keypair_wish PATH TYPE BITS COMMENT OWNER GROUP REPLACE
keypair_wish() {
  pair_path=$1 pair_type=$2 pair_bits=$3 pair_comment=$4 pair_owner=$5 pair_group=$6 pair_replace=$7
}

# keypair_ask FILE OPTION...: by its descriptor, since ssh-keygen would otherwise answer from the .pub file beside it.
keypair_ask() (
  open_file "$1"
  shift
  ssh-keygen "$@" -f /proc/self/fd/0 <&6
)

# Sets $pair_print to the private key's fingerprint, and $pair_fault if it is another sort of key than is wanted.
keypair_look() {
  pair_seen=$(keypair_ask "$pair_path" -l 2>/dev/null) || return
  pair_print=${pair_seen#* } pair_has=$(printf %s "${pair_seen##*(}" | tr -d ')' | tr '[:upper:]' '[:lower:]') pair_fault=''
  pair_print=${pair_print%% *}
  if [ "${pair_type:-$pair_has}" != "$pair_has" ] || [ "${pair_bits:-${pair_seen%% *}}" != "${pair_seen%% *}" ]; then
    pair_fault="it is a key of the type $pair_has, with ${pair_seen%% *} bits"
  fi
}

keypair_public_matches() {
  [ -f "$pair_path.pub" ] && pair_seen=$(keypair_ask "$pair_path.pub" -l 2>/dev/null) || return
  pair_seen=${pair_seen#* }
  [ "${pair_seen%% *}" = "$pair_print" ] || return
  [ -z "$pair_comment" ] || [ "$(keypair_read_comment)" = "$pair_comment" ]
}

# From the file, since ssh-keygen prints what is not ASCII in octal.
keypair_read_comment() (
  open_file "$pair_path.pub"
  read -r _ _ pair_seen <&6 || :
  printf %s "$pair_seen"
)

# keypair_check PRIVATE_STAT PUBLIC_STAT
keypair_check() {
  check_path "$pair_path.pub" && check_regular "$pair_path" || return 0
  if ! keypair_look; then
    cannot_look "cannot read $pair_path as a private key of OpenSSH"
    return
  fi
  [ -z "$pair_fault" ] || drift "$pair_fault"
  check_attributes "$1" "$pair_owner" "$pair_group" 0600
  if keypair_public_matches; then check_attributes "$2" "$pair_owner" "$pair_group" ''; else drift 'its public half differs'; fi
}

keypair_show() {
  if [ ! -e "$pair_path" ]; then
    echo "+a new key of the type ${pair_type:-ed25519}"
  elif keypair_look && [ "$pair_fault" ]; then
    printf '%s\n' "-$pair_print" "+a new key of the type ${pair_type:-ed25519}"
  fi
}

keypair_apply() {
  command -v ssh-keygen >/dev/null || fail_unchanged 'this host has no ssh-keygen: install the client of OpenSSH first'
  if [ -e "$pair_path" ]; then
    keypair_look || fail_unchanged "$pair_path is there, and is not a private key: urk leaves it alone"
    [ -z "$pair_fault" ] || [ "$pair_replace" ] || fail_unchanged "$pair_path is kept: $pair_fault. \"replace: true\" makes a new one"
  fi
  if [ ! -e "$pair_path" ] || [ "$pair_fault" ]; then keypair_create; else set_attributes "$pair_path" "$pair_owner" "$pair_group" 0600; fi
  note_change
  keypair_look
  if keypair_public_matches; then
    set_attributes "$pair_path.pub" "$pair_owner" "$pair_group" ''
    return
  fi
  pair_public=$(keypair_ask "$pair_path" -y -P '') || fail "cannot derive the public half of $pair_path; does it have a passphrase?"
  [ -z "$pair_comment" ] || pair_public="$(printf '%s\n' "$pair_public" | cut -d ' ' -f 1,2) $pair_comment"
  write_file "$pair_path.pub" "$pair_owner" "$pair_group" '' printf '%s\n' "$pair_public"
}

keypair_create() {
  [ -d "${pair_path%/*}/" ] || make_directory "${pair_path%/*}" "$pair_owner" "$pair_group" 0700
  resolve_path "${pair_path%/*}/"
  pair_key=$(
    enter_stage "$real"
    ssh-keygen -q -N '' -t "${pair_type:-ed25519}" ${pair_bits:+-b "$pair_bits"} ${pair_comment:+-C "$pair_comment"} -f key >&2 &&
      cat key
  ) || fail "cannot make a key for $pair_path"
  write_file "$pair_path" "$pair_owner" "$pair_group" 0600 printf '%s\n' "$pair_key"
}

keypair_remove() {
  [ ! -e "$pair_path" ] || keypair_look || fail_unchanged "$pair_path is not a private key: urk leaves it alone"
  remove_file "$pair_path"
  remove_file "$pair_path.pub"
}
