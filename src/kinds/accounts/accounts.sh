# shellcheck shell=sh disable=SC2034
# The account databases. The observers print the entry of each name or number, or an empty line;
# `?` and the database if that cannot be read.

passwd_entries() {
  account_entries passwd "$@"
}

group_entries() {
  account_entries group "$@"
}

shadow_entries() {
  account_entries shadow "$@"
}

account_entries() {
  account_database=$1 account_keys=
  shift
  for account_key; do account_keys=$account_keys$account_key:; done
  # musl's getent knows no shadow, and BusyBox has no getent. getent ends with 2 for a name that it does not find.
  if [ "$account_database" != shadow ] && command -v getent >/dev/null; then
    getent "$account_database" "$@" || [ $? = 2 ] || echo '?'
  elif [ -e "/etc/$account_database" ]; then
    cat "/etc/$account_database" 2>/dev/null || echo '?'
  fi | account_keys=$account_keys awk -F : -v database="$account_database" '
    !($1 in entry) { entry[$1] = $0 }
    database != "shadow" && !($3 in entry) { entry[$3] = $0 }
    END {
      count = split(ENVIRON["account_keys"], key, ":") - 1
      for (n = 1; n <= count; n++) print ("?" in entry ? "?" database : entry[key[n]])
    }'
}

# For a check: fails, and says so, if one of these observed entries could not be read.
entries_seen() {
  for account_entry; do
    case $account_entry in '?'*) ;; *) continue ;; esac
    cannot_look "cannot read the ${account_entry#?} database"
    return 1
  done
}

entry_check_absent() {
  if entries_seen "$1" && [ "$1" ]; then drift 'exists, wanted absent'; fi
}

# Sets $field to field number $2 of the entry $1.
entry_field() {
  field=$1: field_number=$2
  while [ "$field_number" -gt 1 ]; do field=${field#*:} field_number=$((field_number - 1)); done
  field=${field%%:*}
}

# Sets $has_uid, $has_gid, $has_comment, $has_home and $has_shell from a passwd entry.
passwd_parse() {
  entry_field "$1" 3 && has_uid=$field
  entry_field "$1" 4 && has_gid=$field
  entry_field "$1" 5 && has_comment=$field
  entry_field "$1" 6 && has_home=$field
  has_shell=${1##*:}
}

# entry_edit DATABASE KEY_FIELD KEY FIELD VALUE: what usermod and groupmod do, for BusyBox, which has neither.
entry_edit() {
  write_file "/etc/$1" '' '' '' entry_print_edited "$@"
}

# The shell does the writing, since BusyBox's awk reports success on a full disk.
entry_print_edited() {
  entry_table=$(entry_key=$3 entry_value=$5 awk -F : -v OFS=: -v key="$2" -v field="$4" \
    '$key "" == ENVIRON["entry_key"] { $field = ENVIRON["entry_value"] } { print }' "/etc/$1") &&
    printf '%s\n' "$entry_table"
}

# BusyBox's tools do not mind handing out a number twice, or are not asked at all.
require_free_id() {
  account_holder=$(account_entries "$1" "$2")
  [ -z "$account_holder" ] || fail_unchanged "the number $2 already belongs to ${account_holder%%:*}"
}
