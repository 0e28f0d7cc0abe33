# shellcheck disable=SC2154,SC3013 # resolve_path sets $real; every shell that urk runs in has -ef

# check_link PATH TO OBSERVED
check_link() {
  check_parent "$1" || return 0
  if [ -L "$1" ]; then
    [ "$3" = "$2" ] || drift "leads to $3, wanted $2"
  elif [ -e "$1" ]; then
    drift 'is not a link'
  else
    drift missing
  fi
}

# check_hard_link PATH TO
check_hard_link() {
  check_parent "$1" && check_path "$2" || return 0
  if [ ! -e "$1" ] && [ ! -L "$1" ]; then
    drift missing
  elif [ -L "$1" ] || [ ! "$1" -ef "$2" ]; then
    drift "is not the same file as $2"
  fi
}

# make_link PATH TO FORCE. A file or an empty directory gives way only to FORCE.
make_link() {
  resolve_parent "$1"
  enter_new_directory "${real%/*}"
  link_name=./${real##*/}
  if [ -e "$link_name" ] && [ ! -L "$link_name" ]; then
    [ -n "$3" ] || fail_unchanged "$1 exists and is not a link; \"force: true\" would replace it"
    if [ -d "$link_name" ]; then
      rmdir -- "$link_name" || fail_unchanged "$1 is a directory that is not empty"
      note_change
    fi
  fi
  place_link -sfn "$2"
}

# make_hard_link PATH TO. A file gives way, as replacing TO is all it takes to part the two.
make_hard_link() {
  resolve_path "$2"
  link_target=$real
  [ -f "$link_target" ] || fail_unchanged "$2 is not a file, so there can be no hard link to it"
  resolve_parent "$1"
  enter_new_directory "${real%/*}"
  link_name=./${real##*/}
  [ -L "$link_name" ] || [ ! -d "$link_name" ] || fail_unchanged "$1 is a directory"
  place_link -fn "$link_target"
}

# place_link FLAGS TO makes $link_name. BusyBox's ln would first remove what is there, so that is replaced by a rename.
place_link() {
  if [ -e "$link_name" ] || [ -L "$link_name" ]; then
    # The name is fixed, so that what a killed run left is used up here.
    ln "$1" -- "$2" .link.urk~ || fail_unchanged "cannot make the link $real"
    note_change
    # An older BusyBox has no `mv -T`.
    mv -fT -- .link.urk~ "$link_name" 2>/dev/null || { rm -f .link.urk~ && ln "$1" -- "$2" "$link_name"; } || return
  else
    ln "$1" -- "$2" "$link_name" || fail_unchanged "cannot make the link $real"
  fi
  keep_changes
}

remove_link() {
  [ -L "$1" ] || [ ! -e "$1" ] || [ -n "$2" ] || fail_unchanged "$1 is not a link; \"force: true\" would remove it"
  remove_file "$1"
}
