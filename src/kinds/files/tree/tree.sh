# shellcheck disable=SC2154,SC2034,SC2030,SC2031 # variables are shared with the runner and the other libraries

# A MANIFEST is a function that prints lines of `TYPE MODE SIZE DIGEST ./NAME`, parents first.
# TYPE  d, f or l; t for the target of the link above; s for a path that purging spares
# MODE  octal; x or - where only being executable counts; * where another step decides on owner and mode

# tree_differences MANIFEST PATH OWNER GROUP: a line `STATE MODE UID GID ./NAME` for each entry that differs, with what
# the host has now. STATE is missing (nothing below it is listed), changed or attributes.
tree_differences() (
  set +e
  cd -- "$2" || exit
  export LC_ALL=C
  format='%f %a %u %g %s %n'
  seen=$(tree_names "$1" dfl | xargs -0 -r stat -c "$format" 2>/dev/null)
  case $nl$seen in *"${nl}a"*) seen=$seen$nl$(tree_linked_folders "$1" "${2%/}") || exit ;; esac
  uid=${3:+$(account_id passwd "$3")} gid=${4:+$(account_id group "$4")}
  {
    tree_input "$1" "$seen"
    tree_input "$1" "$seen" | tree_program files | tr '\n' '\0' | xargs -0 -r sha256sum 2>/dev/null || :
    echo '='
    "$1" | sed -n 's/^l [^ ]* [^ ]* [^ ]* //p' | while IFS= read -r name; do
      target=$(readlink "$name" 2>/dev/null) || continue
      printf '%s\n' "$name" "=${target%%"$nl"*}"
    done
  } | tree_program differences "${3:+${uid:-none}}" "${4:+${gid:-none}}"
)

# A folder of the tree may be a link on the host, if the guard lets that be followed.
tree_linked_folders() {
  "$1" | sed -n 's/^d [^ ]* - - //p' | while IFS= read -r name; do
    if [ ! -L "$name" ] || [ ! -d "$name" ]; then continue; fi
    resolve_path "$2/$name"
    stat -L -c "$format" "$name"
  done
}

tree_names() {
  "$1" | grep "^[$2]" | cut -d ' ' -f 5- | tr '\n' '\0'
}

tree_input() {
  "$1"
  printf '%s\n' = "$2" =
}

tree_program() {
  awk -v wanted="$1" -v uid="${2-}" -v gid="${3-}" '
    function name_of(line) { return substr(line, index(line, " ./") + 1) }
    function unescaped(name,  at, done) {
      while ((at = index(name, "\\\\"))) { done = done substr(name, 1, at); name = substr(name, at + 2) }
      return done name
    }
    function attributes_differ(name, now) {
      if (mode[name] == "*" || type[name] == "l") return 0
      if (uid != "" && now[3] != uid || gid != "" && now[4] != gid) return 1
      if (mode[name] ~ /^[0-7]/) return now[2] + 0 != mode[name] + 0
      return type[name] == "f" && (int(now[2] / 100) % 2 == 1) != (mode[name] == "x")
    }
    $0 == "=" { section++; next }
    !section && $1 == "t" { value[name] = "=" substr($0, 9); next }
    !section && $1 != "s" {
      names[++count] = name = name_of($0)
      type[name] = $1; mode[name] = $2; size[name] = $3; value[name] = $4 ""
    }
    section == 1 && NF {
      name = name_of($0)
      if (substr($1, 1, 1) != (type[name] == "d" ? "4" : type[name] == "f" ? "8" : "a")) next
      has[name] = $1 " " $2 " " $3 " " $4
      if (wanted == "files" && type[name] == "f" && $5 == size[name]) print name
    }
    section == 2 { if (sub(/^\\/, "")) found[unescaped(name_of($0))] = substr($0, 1, 32); else found[name_of($0)] = substr($0, 1, 32) }
    section == 3 { name = $0; getline; found[name] = $0 "" }
    END {
      for (i = 1; wanted == "differences" && i <= count; i++) {
        parent = name = names[i]; sub("/[^/]*$", "", parent)
        if (parent in gone) { gone[name] = 1; continue }
        if (!(name in has)) { gone[name] = 1; print "missing - - - " name; continue }
        split(has[name], now, " ")
        if (type[name] != "d" && found[name] "" != value[name] "") print "changed", now[2], now[3], now[4], name
        else if (attributes_differ(name, now)) print "attributes", now[2], now[3], now[4], name
      }
    }'
}

# tree_report MANIFEST PATH OWNER GROUP COPY PURGE
tree_report() {
  resolve_path "$2"
  [ -d "$2" ] || return 0
  require_open_folder "$2"
  [ -z "$5" ] || tree_differences "$1" "$2" "$3" "$4" || return
  [ -z "$6" ] || tree_extras "$1" "$2"
}

# Takes the arguments of tree_report.
check_tree() {
  [ ! -e "$2/.urk~" ] || drift 'an earlier copy was interrupted'
  if ! tree_lines=$(tree_report "$@" 2>/dev/null); then
    cannot_look "cannot look at all of $2: $(tree_report "$@" 2>&1 >/dev/null | tail -n 1)"
    return 0
  fi
  [ -z "$tree_lines" ] || drift "$(printf '%s\n' "$tree_lines" | LC_ALL=C awk '
    NR <= 3 {
      what = $1 == "changed" ? "differs" : $1 == "attributes" ? "has another owner or mode" : "is " $1
      printf "%s%s %s", (NR > 1 ? ", " : ""), substr($0, index($0, " ./") + 3), what
    }
    END { if (NR > 3) printf ", and %d more", NR - 3 }')"
}

# copy_tree PATH OWNER GROUP MODE FILE_MODE PURGE. The archive has `tree`, with what differs; `attributes`, with a line
# `MODE ./NAME`, or `- ./NAME`, for what only needs its owner or mode set; and last of all `complete`.
copy_tree() {
  resolve_path "$1"
  root=$real merge_owner=$2 merge_group=$3 merge_mode=$4 merge_file_mode=$5 merge_over_directories=$6
  enter_stage "$root"
  receive | { tar -xpmf - && cat >/dev/null; } || fail_unchanged "$1 was not changed: its new files could not be written"
  [ -e complete ] || fail_unchanged "$1 was not changed: not all of its new files arrived"
  change_owner "$2" "$3" -hR tree || fail_unchanged "$1 was not changed: cannot set the owner of its new files"
  merge_stage tree "$root"
  while IFS= read -r line; do
    mode=${line%% *}
    set_attributes "$root/${line#* ./}" "$2" "$3" "${mode#-}"
  done <attributes
  enter_directory "$root"
  remove_all .urk~
}
