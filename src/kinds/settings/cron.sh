# shellcheck shell=sh disable=SC2034,SC2016,SC2154

# Sets $cron_wanted to $1, or to $2 for BusyBox, whose cron gives `%` no meaning.
cron_choose() {
  cron_wanted=$1
  [ "$1" != "$2" ] || return 0
  case $(crontab --help 2>&1 </dev/null) in *BusyBox*) cron_wanted=$2 ;; esac
}

# Sets $cron_job to the program for `cron_run`. It is given the name, and the job without a mark: empty if absent.
#
# An entry is one line that ends in its mark, so an edit by hand can never make urk take another line for it. The line
# under Ansible's comment with the same name is the entry too, and keeps that form.
cron_job_program() {
  cron_job='
    function plain(line,  fields, schedule) {
      sub(/^[ \t]+/, "", line); sub(/ # urk: [^#]*$/, "", line); sub(/[ \t]+$/, "", line)
      for (fields = line ~ /^@/ ? 1 : 5; fields > 0 && match(line, /[ \t]+/); fields--) {
        schedule = schedule tolower(substr(line, 1, RSTART - 1)) " "
        line = substr(line, RSTART + RLENGTH)
      }
      return schedule line
    }
    function mark_name(n) { return match(old[n], / # urk: [^#]*$/) ? substr(old[n], RSTART + 8) : "" }
    function ansible_name(n) {
      return old[n - 1] ~ /^#Ansible: / && old[n] ~ /^#?[ \t]*[0-9*@]/ && mark_name(n) == "" ? substr(old[n - 1], 11) : ""
    }
    function remove(n) { drop(n); if (ansible_name(n) != "") drop(n - 1) }

    function decide(  name, job, n, entry, same, wanted, marked) {
      name = given[1]; job = given[2]
      for (n = total; n >= 1; n--) {
        if (mark_name(n) == name) marked = n
        else if (ansible_name(n) == name) entry = n
        else if (job == "" || plain(old[n]) != job) continue
        else if (mark_name(n) == "") same = n
        else {
          report("warn", "this job would run twice: the entry \"" mark_name(n) "\" has the same schedule and command. " \
            "If that is its old name, remove it with \"state: absent\"")
          continue
        }
        ours[n] = 1
      }
      entry = job == "" ? 0 : marked ? marked : entry ? entry : same
      for (n = 1; n <= total; n++) {
        if (!(n in ours) || n == entry) continue
        remove(n)
        report(mark_name(n) == name ? "drift" : "strict", job == "" ? "exists, wanted absent" : "the job is there twice")
      }
      if (job == "") return
      wanted = job " # urk: " name
      if (!entry) { report("drift", "missing"); return put(total + 1, wanted) }
      if (ansible_name(entry) == name) {
        if (plain(old[entry]) == job) return
        wanted = job
        drop(entry)
      } else if (old[entry] == wanted) return
      else remove(entry)
      report("drift", entry == same ? "the job is there, but not under this name" : "its schedule or command differs")
      put(entry, wanted)
    }'
}

# cron_warn_of_system_tables NAME USER. The tables under /etc belong to others, so urk takes nothing over there.
cron_warn_of_system_tables() {
  cron_name=$1 cron_owner=$2
  set --
  for cron_file in /etc/crontab /etc/cron.d/*; do
    case $cron_file in *~ | *.dpkg-* | *.rpm*) continue ;; esac
    if [ -f "$cron_file" ] && [ -r "$cron_file" ]; then set -- "$@" "$cron_file"; fi
  done
  [ $# != 0 ] || return 0
  cron_file=$(feed "$cron_name$nl${cron_owner:-$(id -un)}$nl$cron_wanted" awk '
    FILENAME !~ /^\/etc\// { $1 = $1; given[NR] = $0; next }
    { named = above == "#Ansible: " given[1]; $1 = $1; above = $0; column = /^@/ ? 2 : 6 }
    /^[0-9*@]/ && $column == given[2] { $column = ""; sub(/  /, " "); if (named || $0 == given[3]) { print FILENAME; exit } }
  ' - "$@")
  [ -z "$cron_file" ] || warn_user "$cron_file has this job too, and urk leaves it there: remove it, or it runs twice"
}
