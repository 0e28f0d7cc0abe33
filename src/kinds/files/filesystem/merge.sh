# shellcheck disable=SC2154 # the runner sets $nl, resolve_path $real and enter_stage $stage

# merge_stage FROM INTO [DEPTH]: moves what is in FROM, a folder of the stage that we are in, into the resolved folder
# INTO, leaving out DEPTH levels. Each file arrives by a rename. With $merge_over_directories set, a file may replace a
# directory. The stage is reached through standard input, so it cannot be swapped while we are elsewhere.
merge_stage() {
  merge_mounts=$nl$(mounts_within "$2")$nl
  merge_below "/proc/self/fd/0/$1" "$2" "${3:-0}" <.
}

merge_below() (
  if [ "$3" -eq 0 ]; then
    merge_entries "$1" "$2"
    exit
  fi
  for entry in "$1"/* "$1"/.[!.]* "$1"/..?*; do
    if is_plain_directory "$entry"; then merge_below "$entry" "$2" $(($3 - 1)); fi
  done
)

merge_entries() {
  from=$1 into=${2%/}
  enter_directory "$into"
  set --
  for entry in "$from"/* "$from"/.[!.]* "$from"/..?*; do
    [ -e "$entry" ] || [ -L "$entry" ] || continue
    name=${entry##*/}
    if is_plain_directory "$entry"; then
      # A link to a directory stays, as /lib must.
      if [ -d "./$name" ]; then
        merge_directory "$entry" "$into/$name"
        continue
      fi
      if [ -e "./$name" ] || [ -L "./$name" ]; then rm -f -- "./$name"; fi
    elif is_plain_directory "./$name"; then
      [ -n "${merge_over_directories-}" ] || fail "$into/$name is a directory, where a file has to go"
      remove_tree "$into/$name"
    fi
    set -- "$@" "$entry"
    if [ $# -ge 200 ]; then
      mv -f -- "$@" .
      set --
    fi
  done
  [ $# -eq 0 ] || mv -f -- "$@" .
}

merge_directory() (
  case $merge_mounts in *"$nl$2$nl"*) ;; *) [ -L "$2" ] || { merge_entries "$1" "$2"; exit; } ;; esac
  # On another file system, mv would copy in place. So copy to a stage there first.
  resolve_path "$2"
  target=$real
  enter_stage "$target"
  cp -a -- "$1" tree
  merge_stage tree "$target"
)

is_plain_directory() {
  [ -d "$1" ] && [ ! -L "$1" ]
}
