# shellcheck disable=SC2154 # the runner sets $nl, and write_file what starts with write_
# Line and block edits. One program decides for the check and for the action, so the two cannot disagree.
#
# A request is these lines: the path; `line` or `block`; `present` or `absent`; the patterns `match`, `insert_after`
# and `insert_before`, or empty lines; a count; and that many lines of text, which for a block include its markers.
# Requests travel on standard input, as they may hold secrets.

# The observer: for each request `ok`, or what differs. One awk serves them all.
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

# check_edit PATH VERDICT present|absent
check_edit() {
  if [ "$3" = absent ] && [ ! -e "$1" ]; then return 0; fi
  if check_regular "$1" && [ "$2" != ok ]; then drift "${2:-cannot be read}"; fi
}

# edit_file REQUEST CREATE OWNER GROUP MODE: makes the edit with write_file, whose options apply.
edit_file() {
  edit_path=${1%%"$nl"*}
  [ -e "$edit_path" ] || [ -n "$2" ] || fail "$edit_path does not exist; \"create: true\" would make it"
  write_file "$edit_path" "$3" "$4" "$5" edit_old_file "$1"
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

preview_edit() {
  edit_path=${1%%"$nl"*}
  if [ -f "$edit_path" ]; then print_edited "$1" "$edit_path" "$(wc -c <"$edit_path")"; else print_edited "$1" /dev/null 0; fi
}

# Written for the oldest mawk, and for bytes: appending "" makes a comparison one of strings, not of numbers.
edit_program() {
  LC_ALL=C awk -v wanted="$1" -v size="$2" '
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

    # A decision drops some old lines, and puts the text before the old line "at".
    function decide_line(  i, same, others) {
      for (i = 1; i <= total; i++) {
        if (count && old[i] == text[1]) same++
        else if (pattern != "" && old[i] ~ pattern) others++
        else continue
        dropped[i] = 1
        if (!at) at = i
      }
      if (state == "absent") { at = 0; return same + others ? "the line is there, wanted absent" : "ok" }
      if (others) return "the line differs"
      if (same) return "ok"
      at = place()
      return "the line is missing"
    }

    function decide_block(  i, begins, ends, last, same) {
      for (i = 1; i <= total; i++) {
        if (old[i] == text[1]) { begins++; at = i }
        if (old[i] == text[count]) { ends++; last = i }
      }
      if (!begins && !ends) { at = place(); return state == "absent" ? "ok" : "the block is missing" }
      if (begins != 1 || ends != 1 || last < at) { broken = 1; return "the markers of the block are not one pair" }
      same = last - at + 1 == count
      for (i = at; i <= last; i++) { dropped[i] = 1; if (same && old[i] != text[i - at + 1]) same = 0 }
      if (state == "absent") { at = 0; return "the block is there, wanted absent" }
      return same ? "ok" : "the block differs"
    }

    function place(  i) {
      if (after != "") for (i = total; i >= 1; i--) if (old[i] ~ after) return i + 1
      if (before != "") for (i = 1; i <= total; i++) if (old[i] ~ before) return i
      return total + 1
    }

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
      if (verdict == "ok") { at = 0; split("", dropped) }
      usual = total ? ending[1] : ""
      unended = bytes != size + 0 && at <= total
      if (bytes != size + 0 && !unended) ending[total] = usual
      put(bom)
      for (i = 1; i <= total + 1; i++) {
        if (i == at) for (j = 1; j <= count; j++) put(text[j] ((i in dropped) && i < total ? ending[i] : usual) "\n")
        if (i <= total && !(i in dropped)) put(old[i] ending[i] (i == total && unended ? "" : "\n"))
      }
      if (wanted == "file") confirm()
    }

    BEGIN {
      while ((getline path) > 0) {
        verdict = "cannot be read"
        if (path != "") {
          shape = take(); state = take(); pattern = take(); after = take(); before = take(); count = take() + 0
          for (n = 1; n <= count; n++) text[n] = take()
          at = broken = 0; split("", dropped)
          if (path != loaded) loaded = load(path) ? path : ""
          if (loaded != "") verdict = shape == "line" ? decide_line() : decide_block()
        }
        if (wanted == "verdicts") print verdict
        else if (loaded == "") refuse("the file cannot be read")
        else emit()
      }
    }'
}
