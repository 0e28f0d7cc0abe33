# shellcheck shell=sh disable=SC2034,SC2154
# A back end lists "PACKAGE|OTHER NAMES FOR IT|STATUS|VERSION|HELD|AUTOMATIC|PROVIDED NAMES". PACKAGE is spelled as
# in its simulations. AUTOMATIC is true, false or unknown.

# The observer. For each name: "STATUS VERSIONS HELD AUTOMATIC PACKAGES", or "unknown WHY". A name can stand for
# several packages, such as providers or kernels; commas are between them.
package_states() {
  if ! manager_detect; then
    for states_name; do echo "unknown $manager_missing"; done
  elif ! states_listing=$("${manager}_list" "$@"); then
    for states_name; do echo "unknown $manager's database of installed packages cannot be read"; done
  else
    printf '%s\n' "$states_listing" | states_by_name "$*"
  fi
}

states_by_name() {
  awk -F '|' -v names="$1" '
    function join(list, item) { return list == "" ? item : index("," list ",", "," item ",") ? list : list "," item }

    function note(key) {
      if (status[key] == "installed" && $3 != "installed") return
      if (status[key] != "installed") versions[key] = packages[key] = automatic[key] = ""
      status[key] = $3; held[key] = $5
      versions[key] = join(versions[key], $4); packages[key] = join(packages[key], $1)
      if (automatic[key] != "false") automatic[key] = $6
    }

    BEGIN { count = split(names, name, " "); for (n = 1; n <= count; n++) asked[name[n]] = 1 }
    {
      for (n = split($1 " " $2, word, " "); n > 0; n--) if (word[n] in asked) note(word[n])
      if ($3 == "installed") for (n = split($7, word, " "); n > 0; n--) if (word[n] in asked) note("provided " word[n])
    }
    END {
      for (n = 1; n <= count; n++) {
        own = key = name[n]
        state = status[own] == "" ? "absent" : status[own]
        if (status["provided " own] != "" && state ~ /^(absent|config-files)$/) {
          state = state == "absent" ? "provided" : "provided-config-files"
          key = "provided " own
        }
        print state, (status[own] == "" ? "- false" : versions[own] " " held[own]),
          (status[key] == "" ? "false -" : automatic[key] " " packages[key])
      }
    }'
}

# Takes a line of package_states apart.
state_parse() {
  state_line=$1
  # shellcheck disable=SC2086 # none of its words is a pattern
  set -- $1
  state_status=${1:-unknown} state_version=${2-} state_held=${3-} state_automatic=${4-} state_packages=''
  state_rest=${5:--},
  while [ "$state_rest" ]; do
    state_packages=$state_packages${state_packages:+ }${state_rest%%,*} state_rest=${state_rest#*,}
  done
}

# states_each FUNCTION WISH...: calls it for each wish, with its state parsed. A wish starts with a name, up to ` ` or `=`.
states_each() {
  states_visit=$1 states_names=''
  shift
  [ $# != 0 ] || return 0
  for states_wish; do states_names="$states_names ${states_wish%%[ =]*}"; done
  # shellcheck disable=SC2086
  states_seen=$(package_states $states_names)$nl
  case $states_seen in unknown*)
    states_seen=${states_seen%%"$nl"*}
    echo "${states_seen#* }" >&2
    return 1
    ;;
  esac
  for states_wish; do
    state_parse "${states_seen%%"$nl"*}"
    states_seen=${states_seen#*"$nl"}
    "$states_visit" "$states_wish" || return
  done
}
