# shellcheck shell=sh disable=SC2034,SC2154
# A twin is an entry for the same source in another file. It is `same` if the repo says all that it says, so that it can
# be commented out; and `similar` if it doubles or contradicts the repo, but says more.

# twins_wish URL SUITES COMPONENTS ARCHITECTURES INSECURE SPARED, after repo_wish. SPARED has the files that other steps
# keep, one in a line.
twins_wish() {
  twin_url=$1 twin_suites=$2 twin_components=$3 twin_architectures=$4 twin_insecure=$5 twin_spared=$6
}

# Calls $1 with the files that define the other repositories, if there are any.
with_other_definitions() {
  twin_function=$1
  case $manager in
    apt) set -- /etc/apt/sources.list /etc/apt/sources.list.d/*.list /etc/apt/sources.list.d/*.sources ;;
    dnf) set -- /etc/yum.repos.d/*.repo ;;
    apk) set -- /etc/apk/repositories ;;
  esac
  for twin_file; do
    shift
    if [ "$twin_file" != "$repo_file" ] && [ -f "$twin_file" ] && [ -r "$twin_file" ]; then set -- "$@" "$twin_file"; fi
  done
  [ $# = 0 ] || "$twin_function" "$@"
}

# Calls $1 with `same` or `similar`, and a file.
twins_each() {
  twin_output=verdicts
  twins_left=$(with_other_definitions twins_program)$nl
  while [ "${twins_left%"$nl"}" ]; do
    twin_line=${twins_left%%"$nl"*} twins_left=${twins_left#*"$nl"}
    "$1" "${twin_line%% *}" "${twin_line#* }"
  done
}

# Prints a file with the entries that are the same commented out.
twins_without() {
  twin_output=content
  (twins_program "$1")
}

# The URL may hold a password, so nothing goes through the command line. Runs in a subshell.
twins_program() {
  if [ "$manager" = apt ]; then twin_native=$(dpkg --print-architecture && dpkg --print-foreign-architectures); fi
  twin_key=${repo_has_key:+$repo_key}
  export twin_url twin_suites twin_components twin_architectures twin_insecure twin_spared twin_native twin_key
  LC_ALL=C awk -v manager="$manager" -v name="$repo_name" -v output="$twin_output" '
    function bare(url) { sub(/\/+$/, "", url); sub(/^file:\/\/\//, "file:/", url); return url }

    function among(items, all,  word, n, hits) {
      gsub(/\n/, " ", all)
      for (n = split(items, word, " "); n > 0; n--) if (index(" " all " ", " " word[n] " ")) hits++
      return hits + 0
    }
    function within(items, all,  word) { return among(items, all) == split(items, word, " ") }

    # Without a key or trust of its own, the repo could not stand in for an entry that has either.
    function stands_in(trust) { return trust == "" || key != "" || ENVIRON["twin_insecure"] != "" }

    function settle(first, last, same,  n) {
      if (index("\n" ENVIRON["twin_spared"] "\n", "\n" file "\n")) same = 0
      if (same) for (n = first; n <= last; n++) if (line[n] ~ /[^ \t\r]/) line[n] = "# " line[n]
      if (output == "verdicts" && !told[same, file]++) print (same ? "same " : "similar ") file
    }

    function judge_apt(first, last,  word, n, urls, hits, known, option, architectures) {
      for (n = urls = split(field["uris"], word, " "); n > 0; n--) if (bare(word[n]) == url) hits++
      if (!hits || !among(field["suites"], ENVIRON["twin_suites"]) || field["enabled"] ~ /^(no|false)$/) return
      known = 1
      for (option in field) if (option !~ /^(types|uris|suites|components|architectures|signed-by|trusted|enabled|x-.*)$/) known = 0
      architectures = ENVIRON["twin_architectures"] == "" ? ENVIRON["twin_native"] : ENVIRON["twin_architectures"]
      if (known && urls == 1 && field["types"] == "deb" && within(field["suites"], ENVIRON["twin_suites"]) &&
          within(field["components"], ENVIRON["twin_components"]) && stands_in(field["signed-by"] field["trusted"]) &&
          within(field["architectures"] == "" ? ENVIRON["twin_native"] : field["architectures"], architectures))
        settle(first, last, 1)
      else if (field["signed-by"] != key || among("deb", field["types"]) &&
          (field["components"] == "" || among(field["components"], ENVIRON["twin_components"])))
        settle(first, last, 0)
    }

    function read_apt_line(n, text,  word, count, i, option) {
      sub(/#.*/, "", text); split("", field)
      if (match(text, /^[ \t]*deb(-src)?[ \t]+\[[^]]*\]/)) {
        option = substr(text, index(text, "[") + 1); sub(/\].*/, "", option); sub(/\[[^]]*\]/, " ", text)
        for (i = split(option, word, " "); i > 0; i--) {
          option = word[i]; sub(/=.*/, "", option); sub(/^[^=]*=/, "", word[i]); gsub(/,/, " ", word[i])
          field[option == "arch" ? "architectures" : option] = word[i]
        }
      }
      count = split(text, word, " ")
      field["types"] = word[1]; field["uris"] = word[2]; field["suites"] = word[3]
      for (i = 4; i <= count; i++) field["components"] = field["components"] " " word[i]
      judge_apt(n, n)
    }

    function judge_dnf(first, last,  option, known) {
      if (section == name) { settle(first, last, 1); return }
      if (bare(field["baseurl"]) != url || field["enabled"] ~ /^(0|no|false|False)$/) return
      known = 1
      for (option in field) if (option !~ /^(name|baseurl|enabled|gpgcheck|gpgkey)$/) known = 0
      settle(first, last, known && stands_in(field["gpgkey"]))
    }

    # A stanza of deb822 ends at an empty line, and a section of dnf at the next.
    function end_entry(last) {
      if (start && manager == "apt") judge_apt(start, last)
      if (start && manager == "dnf") judge_dnf(start, last)
      start = 0; split("", field)
    }

    function read_field(n, text, separator,  value) {
      if (text ~ /^[ \t]*[#;]/ || text !~ /[^ \t]/) return
      if (text ~ /^[ \t]/ && current in field) { field[current] = field[current] text; return }
      if (!start && manager == "apt") start = n
      current = tolower(substr(text, 1, index(text, separator) - 1)); gsub(/[ \t]/, "", current)
      value = substr(text, index(text, separator) + 1); gsub(/^[ \t]+|[ \t]+$/, "", value)
      field[current] = value
    }

    function read_file(  n, total, text, status, in_block) {
      while ((status = (getline text < file)) > 0) line[++total] = text
      if (status < 0) exit 1
      close(file)
      for (n = 1; n <= total; n++) {
        text = line[n]; sub(/[ \t\r]+$/, "", text)
        if (manager == "apk") {
          if (text ~ /^# (BEGIN|END) urk repo /) in_block = text ~ /BEGIN/
          if (!in_block && bare(text) == url) settle(n, n, 1)
        } else if (manager == "dnf" && text ~ /^\[.*\]$/) {
          end_entry(n - 1); start = n; section = substr(text, 2, length(text) - 2)
        } else if (manager == "dnf") read_field(n, text, "=")
        else if (file ~ /\.list$/) read_apt_line(n, text)
        else if (text == "") end_entry(n - 1)
        else read_field(n, text, ":")
      }
      end_entry(total)
      if (output == "content") for (n = 1; n <= total; n++) print line[n]
    }

    BEGIN {
      url = bare(ENVIRON["twin_url"]); key = ENVIRON["twin_key"]
      for (argument = 1; argument < ARGC; argument++) { file = ARGV[argument]; read_file() }
    }' "$@"
}
