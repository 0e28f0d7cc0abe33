# shellcheck shell=sh disable=SC2154
# Reading and replacing a crontab. An empty USER is the current one.

# The observer: for each "USER:", `=` and the table with \036 for each newline, or else why it cannot be read.
cron_tables() {
  for cron_key; do
    if cron_read "${cron_key%:}"; then cron_table="=$cron_table"; else cron_table="?${cron_table%%"$nl"*}"; fi
    printf %s "$cron_table" | tr '\n' '\036'
    echo
  done
}

# Sets $cron_table; to the message if it fails. A table that merely cannot be read must not count as empty.
cron_read() {
  cron_table=
  command -v crontab >/dev/null || return 0
  if cron_table=$(cron_tab "$1" -l 2>/dev/null); then return 0; fi
  if [ "$1" ] && ! id -u -- "$1" >/dev/null 2>&1; then return 0; fi
  cron_table=$(LC_ALL=C cron_tab "$1" -l 2>&1) || :
  case $cron_table in *'no crontab'* | *'No such file'*) cron_table= ;; *) return 1 ;; esac
}

# Only root may name an account, even its own.
cron_tab() {
  if [ -z "$1" ] || [ "$1" = "$(id -un)" ]; then crontab "$2"; else crontab -u "$1" "$2"; fi
}

# cron_check SEEN PROGRAM LINE...
cron_check() {
  case $1 in
    =*) if cron_found=$(cron_run differences "$@"); then report_lines "$cron_found"; else cannot_look 'cannot compare the crontab'; fi ;;
    *) cannot_look "cannot read the crontab: ${1#?}" ;;
  esac
}

# cron_apply USER PROGRAM LINE...
cron_apply() {
  cron_user=$1
  shift
  command -v crontab >/dev/null || fail_unchanged 'this host has no crontab command: install cron or cronie first'
  [ -z "$cron_user" ] || id -u -- "$cron_user" >/dev/null 2>&1 || fail_unchanged "there is no account $cron_user"
  cron_read "$cron_user" || fail_unchanged "$cron_table"
  cron_table=$(cron_run table "=$cron_table" "$@" && echo .)
  printf %s "${cron_table%.}" | cron_tab "$cron_user" -
}

# cron_run differences|table|diff =TABLE PROGRAM LINE...
# PROGRAM is awk that defines decide(). That reads given[] and old[1..total], and calls drop, put and the reports.
cron_run() {
  cron_output=$1 cron_old=${2#?} cron_program=$3 cron_input=
  shift 3
  for cron_line; do cron_input=$cron_input$cron_line$nl; done
  # shellcheck disable=SC2016
  feed "$cron_input$cron_old" env LC_ALL=C awk -v output="$cron_output" -v count=$# "$cron_program"'
    function drop(n) { dropped[n] = 1 }
    function put(before, line) { added[before] = line }
    function report(level, text) { if (output == "differences") print level " " text }
    function show(sign, line) { if (output == "diff" && sign != "") print sign line; if (output == "table" && sign != "-") print line }
    NR <= count { given[NR] = $0 ""; next }
    NR == count + 1 && $0 == "" { blank = 1; next }
    {
      if (blank) old[++total] = ""
      blank = 0
      if ($0 == "") old[++total] = ""
      parts = split($0, part, "\036")
      for (i = 1; i <= parts; i++) old[++total] = part[i] ""
    }
    END {
      decide()
      for (n = 1; n <= total + 1; n++) {
        if (n <= total && (n in dropped)) show("-", old[n])
        if (n in added) show("+", added[n])
        if (n <= total && !(n in dropped)) show("", old[n])
      }
    }'
}
