# shellcheck shell=sh disable=SC2034,SC2016

# Sets $cron_variable to the program for `cron_run`. It is given the name, the line (empty if absent) and the value.
# A variable holds for the jobs below it, so a new one goes to the top, and later settings are somebody's exceptions.
cron_variable_program() {
  cron_variable='
    function value(line) {
      sub(/^[^=]*=[ \t]*/, "", line); sub(/[ \t]+$/, "", line)
      return line ~ /^(".*"|\047.*\047)$/ ? substr(line, 2, length(line) - 2) : line
    }
    function decide(  n, first) {
      for (n = 1; n <= total; n++) {
        if (old[n] !~ "^[ \t]*" given[1] "[ \t]*=") continue
        if (given[2] == "") { drop(n); report("drift", "is set, wanted absent") }
        else if (!first) first = n
        else if (value(old[n]) != given[3]) report("warn", "line " n " of the crontab sets " given[1] " again, for the jobs below it")
      }
      if (given[2] == "" || (first && value(old[first]) == given[3])) return
      report("drift", first ? "its value differs" : "missing")
      if (first) drop(first)
      put(first ? first : 1, given[2])
    }'
}
