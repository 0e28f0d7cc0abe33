# shellcheck disable=SC2154 # the runner, the decisions and write_file set what is not set here
# Edits of part of a file. One program decides for the check and for the action, so the two cannot disagree.
#
# A request is these lines: the path; the shape; `present` or `absent`; which matching lines change; the patterns
# `match`, `insert_after` and `insert_before`, or empty lines; a count; and that many lines of text. decide.sh has the
# shapes. Requests travel on standard input, as they may hold secrets.

# The observer: for each request `ok`, or what differs, with any warning after a `|`. One awk serves them all.
edit_verdicts() {
  edit_readable=
  for edit_request; do
    edit_path=${edit_request%%"$nl"*}
    [ -f "$edit_path" ] && [ -r "$edit_path" ] || edit_request=
    edit_readable=$edit_readable$edit_request$nl
  done
  case $edit_readable in
    *[!"$nl"]*) feed "${edit_readable%"$nl"}" edit_program verdicts '' || echo 'cannot be read' ;;
    *) for edit_request; do echo 'cannot be read'; done ;;
  esac
}

# check_edit PATH VERDICT present|absent: succeeds if there is a file whose owner and mode can be checked.
check_edit() {
  if [ "$3" = absent ] && [ ! -e "$1" ]; then
    check_path "$1"
    return 1
  fi
  check_regular "$1" || return
  case $2 in
    ok) ;;
    '' | 'cannot be read') cannot_look "cannot read $1" ;;
    *'|'*) drift "${2%%|*}" && warn_user "$1: ${2#*|}" ;;
    *) drift "$2" ;;
  esac
}

# edit_file REQUEST CREATE OWNER GROUP MODE [PRODUCER]: makes the edit with write_file, whose options apply.
edit_file() {
  edit_path=${1%%"$nl"*}
  resolve_path "$edit_path"
  [ -e "$edit_path" ] || [ -n "$2" ] || fail_unchanged "$edit_path does not exist; \"create: true\" would make it"
  write_file "$edit_path" "$3" "$4" "$5" "${6:-edit_old_file}" "$1"
}

edit_old_file() {
  if [ -n "$write_old_size" ]; then set -- "$1" "$write_old" "$write_old_size"; else set -- "$1" /dev/null 0; fi
  print_edited "$@" file
}

# print_edited REQUEST FILE SIZE [file]. The size tells whether the last line ends in a newline, which awk cannot see.
# With `file`, the output is a new file.
print_edited() {
  # tr makes one `t` of a file without NUL bytes.
  if [ "$3" -gt 0 ] && [ "$(LC_ALL=C exec tr -s '\000\001-\377' nt <"$2")" != t ]; then
    printf '%s is not a text file: it holds NUL bytes, as UTF-16 does\n' "${1%%"$nl"*}" >&2
    return 1
  fi
  feed "$2$nl${1#*"$nl"}" edit_program "${4:-content}" "$3"
}

# preview_edit REQUEST FILE
preview_edit() {
  print_edited "$1" "$2" "$(wc -c <"$2")"
}

# Written for the oldest mawk, and for bytes: appending "" makes a comparison one of strings, not of numbers.
edit_program() {
  LC_ALL=C awk -v wanted="$1" -v size="$2" "$edit_decisions$ini_decisions"'
    function take(  line) { getline line; return line "" }

    function load(path,  line, status) {
      total = bytes = 0; bom = ""
      while ((status = (getline line < path)) > 0) {
        bytes += length(line) + 1
        if (!total && substr(line, 1, 3) == "\357\273\277") { bom = substr(line, 1, 3); line = substr(line, 4) }
        ending[++total] = sub(/\r$/, "", line) ? "\r" : ""
        old[total] = line ""
      }
      close(path)
      return status == 0
    }

    function forget() { at = 0; split("", dropped); split("", changed) }

    function refuse(message) { print message | "cat >&2"; close("cat >&2"); exit 1 }

    function put(piece) { printf "%s", piece; written += length(piece) }

    # The awk of BusyBox reports success on a full disk, so ask the kernel how much arrived.
    function confirm(  line) {
      fflush()
      while ((getline line < "/proc/self/fdinfo/1") > 0)
        if (sub(/^pos:[ \t]*/, "", line) && line + 0 != written + 0) refuse("write error: is the disk full?")
    }

    function emit(  i, j, usual, unended) {
      if (broken) refuse(verdict ": mend them by hand")
      if (bytes != size + 0 && bytes != size + 1) refuse("the file changed while it was read")
      if (verdict == "ok") forget()
      usual = total ? ending[1] : ""
      unended = bytes != size + 0 && at <= total
      if (bytes != size + 0 && !unended) ending[total] = usual
      put(bom)
      for (i = 1; i <= total + 1; i++) {
        if (i == at) for (j = 1; j <= count; j++) put(text[j] ((i in dropped) && i < total ? ending[i] : usual) "\n")
        if (i <= total && !(i in dropped)) put(((i in changed) ? changed[i] : old[i]) ending[i] (i == total && unended ? "" : "\n"))
      }
      if (wanted == "file") confirm()
    }

    BEGIN {
      while ((getline path) > 0) {
        verdict = "cannot be read"; warning = ""
        if (path != "") {
          shape = take(); state = take(); which = take(); pattern = take(); after = take(); before = take()
          count = take() + 0
          for (n = 1; n <= count; n++) text[n] = take()
          forget(); broken = 0
          if (path != loaded) loaded = load(path) ? path : ""
          if (loaded != "") verdict = decide()
        }
        if (wanted == "verdicts") print verdict (verdict != "ok" && warning != "" ? "|" warning : "")
        else if (loaded == "") refuse("the file cannot be read")
        else emit()
      }
    }'
}
