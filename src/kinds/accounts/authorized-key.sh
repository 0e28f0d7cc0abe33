# shellcheck shell=sh disable=SC2154
# Reads the observed passwd entry $entry. KEYS is the wanted lines, as one text.

# keys_wish USER PATH STATE EXCLUSIVE KEYS
keys_wish() {
  passwd_parse "$entry"
  keys_user=$1 keys_path=${2:-${has_home%/}/.ssh/authorized_keys} keys_given=$2 keys_state=$3 keys_exclusive=$4
  keys_wanted=$5
}

keys_check() {
  entries_seen "$entry" || return 0
  if [ -z "$entry" ]; then
    [ "$keys_state" = absent ] || drift "there is no account $keys_user"
    return 0
  fi
  check_path "$keys_path" || return 0
  keys_warn_of_second_file
  if [ -f "$keys_path" ]; then
    keys_found=$(keys_program differences "$keys_path") || { cannot_look "cannot read $keys_path" && return; }
    report_lines "$keys_found"
    [ "$keys_state" = absent ] || keys_warn_if_ignored
  elif [ "$keys_state" = present ]; then
    drift "$keys_path is missing"
  fi
}

keys_apply() {
  keys_write
  [ "$keys_state" = absent ] || keys_warn_if_ignored
}

keys_write() {
  if [ "$keys_state" = absent ] && { [ -z "$entry" ] || [ ! -e "$keys_path" ]; }; then return 0; fi
  [ "$entry" ] || fail_unchanged "there is no account $keys_user; a user step above this one would make it"
  if [ "$keys_given" ]; then
    # Such a file is often root's, and sshd reads it as the account.
    write_file "$keys_path" '' '' '' keys_print_file
    return
  fi
  [ -d "$has_home" ] || fail_unchanged "$keys_user has no home: $has_home is missing"
  [ -d "${keys_path%/*}" ] || make_directory "${keys_path%/*}" "$has_uid" "$has_gid" 0700
  if [ -e "$keys_path" ]; then
    write_file "$keys_path" '' '' '' keys_print_file
  else
    write_file "$keys_path" "$has_uid" "$has_gid" 0600 keys_print_file
  fi
}

# The shell does the writing, since BusyBox's awk reports success on a full disk.
keys_print_file() {
  keys_table=$(keys_program file "${write_old:-/dev/null}" && echo .) && printf %s "${keys_table%.}"
}

# keys_program differences|file OLD_FILE. A key is known by its data; each set of options for it is a line of its own.
keys_program() {
  # shellcheck disable=SC2016
  feed "$keys_wanted" env "keys_old=$2" LC_ALL=C awk -v output="$1" -v state="$keys_state" -v exclusive="$keys_exclusive" '
    function parse(line,  word) {
      sub(/^[ \t]+/, "", line)
      options = ""
      if (line !~ /^(ssh|ecdsa|sk)-[^ \t=,]*[ \t]/ && match(line, /^([^ \t"]|"([^"\\]|\\.)*")+/)) {
        options = substr(line, 1, RLENGTH)
        line = substr(line, RLENGTH + 1)
        sub(/^[ \t]+/, "", line)
      }
      split(line, word, /[ \t\r]+/)
      data = word[2]
    }
    function keep(line) { if (output == "file") print line }
    function differ(level, text) { if (output != "file") print level " " text }
    function tell(level, text) { differ(level, "the key ending in " substr(data, length(data) - 11) " " text) }
    function add(n) { done[n] = 1; keep(wanted[n]) }

    function judge(line,  n) {
      if (line ~ /^[ \t\r]*(#|$)/) return keep(line)
      parse(line)
      if (!(data in first)) return exclusive ? differ("drift", "holds a key that is not listed") : keep(line)
      if (state == "absent") return tell("drift", "is there, wanted absent")
      if ((data, options) in number) {
        n = number[data, options]
        if (n in done) return tell("drift", "is there twice")
        done[n] = 1
        return keep(line)
      }
      for (n = first[data]; n && ((n in there) || (n in done)); n = later[n]) {}
      tell("drift", n ? "has other options" : "is there twice")
      if (n) add(n)
    }

    {
      parse($0)
      wanted[NR] = $0; number[data, options] = NR
      if (data in first) later[last[data]] = NR; else first[data] = NR
      last[data] = NR
    }
    END {
      count = NR
      while ((status = (getline line < ENVIRON["keys_old"])) > 0) {
        old[++total] = line
        parse(line)
        if (line !~ /^[ \t]*#/ && (data, options) in number) there[number[data, options]] = 1
      }
      if (status < 0) exit 1
      for (i = 1; i <= total; i++) judge(old[i])
      for (i = 1; i <= count && state == "present"; i++) {
        if (i in done) continue
        parse(wanted[i])
        # The first release looked only for the last line of a key.
        tell(i == last[data] ? "drift" : "strict", "is missing")
        add(i)
      }
    }'
}
