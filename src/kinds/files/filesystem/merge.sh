# shellcheck disable=SC2154,SC3067 # the runner and the other libraries set variables; every shell here has -O

# merge_stage FROM INTO [DEPTH]: moves what is in FROM, a folder of the stage that we are in, into the resolved folder
# INTO, leaving out DEPTH levels. A first pass refuses what cannot be merged, and readies the staged files. In the
# second, each file arrives by a rename. The stage is reached through a descriptor, so it cannot be swapped meanwhile.
#
# Set beforehand, if wanted:
#   merge_over_directories    a file may replace a directory
#   merge_owner, merge_group  what the step gives to all that it brings
#   merge_mode                the step decides the mode of directories
#   merge_file_mode           the step decides the mode of files
merge_stage() {
  inherit_see_stage
  merge_pass ready "$@"
  keep_changes
  merge_pass move "$@"
}

merge_pass() {
  merge_phase=$1 merge_mounts=$nl$(mounts_within "$3")$nl
  merge_below "/proc/self/fd/4/$2" "$3" "${4:-0}" 4<.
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
  if [ "$merge_phase" = ready ]; then
    merge_batches directory merge_directories
    merge_batches 'new replacing' merge_require_room
    merge_batches replacing inherit_from_files
    merge_batches new inherit_from_folder
    return
  fi
  [ -w "$from" ] || chmod u+w "$from"
  merge_locked=''
  if [ ! -w . ] && [ -O . ]; then merge_locked=1 && chmod u+w .; fi
  merge_batches directory merge_directories
  merge_batches 'new replacing' merge_move
  [ -z "$merge_locked" ] || chmod u-w .
}

# merge_batches SORTS FUNCTION: calls it with the staged entries of those sorts, a few at a time. A `directory` meets
# a directory, or a link to one, which stays, as /lib must. A `replacing` file meets a file. The rest is `new`.
merge_batches() {
  merge_sorts=$1 merge_function=$2
  set --
  for entry in "$from"/* "$from"/.[!.]* "$from"/..?*; do
    name=./${entry##*/} merge_sort=new
    if [ -L "$entry" ]; then
      :
    elif [ -d "$entry" ]; then
      [ ! -d "$name" ] || merge_sort=directory
    elif [ ! -e "$entry" ]; then
      continue
    elif [ -f "$name" ] && [ ! -L "$name" ] && [ -f "$entry" ]; then
      merge_sort=replacing
    fi
    case $merge_sorts in *$merge_sort*) set -- "$@" "$entry" ;; esac
    if [ $# -ge 100 ]; then
      "$merge_function" "$@"
      set --
    fi
  done
  [ $# -eq 0 ] || "$merge_function" "$@"
}

merge_require_room() {
  [ -w . ] || [ -O . ] || fail_unchanged "cannot write in the directory $PWD"
  for entry; do
    if [ -z "${merge_over_directories-}" ] && is_plain_directory "./${entry##*/}"; then
      fail_unchanged "$into/${entry##*/} is a directory, where a file has to go"
    fi
  done
}

# An ordinary account can move a directory only while it may write in it.
merge_move() {
  merge_read_only='' merge_fresh=''
  for entry; do
    name=${entry##*/}
    [ -e "./$name" ] || merge_fresh=$merge_fresh/$name/
    if is_plain_directory "$entry"; then
      if [ -e "./$name" ] || [ -L "./$name" ]; then rm -f -- "./$name"; fi
      [ -w "$entry" ] || { chmod u+w "$entry" && merge_read_only=$merge_read_only/$name/; }
    elif is_plain_directory "./$name"; then
      remove_tree "$into/$name"
    fi
  done
  mv -f -- "$@" .
  [ -n "$merge_read_only" ] || [ -e /sys/fs/selinux/enforce ] || return 0
  for entry; do
    name=${entry##*/}
    case $merge_read_only in *"/$name/"*) chmod u-w "./$name" ;; esac
    case $merge_fresh in *"/$name/"*) label_new "$into/$name" ;; esac
  done
}

merge_directories() {
  for entry; do merge_directory "$entry" "$into/${entry##*/}"; done
}

merge_directory() (
  real=$2
  [ ! -L "$2" ] || resolve_path "$2"
  target=$real
  case $merge_phase$merge_mounts in move*"$nl$2$nl"*) ;; *)
    if [ "$merge_phase" = ready ] || [ "$target" = "$2" ]; then
      merge_entries "$1" "$target"
      exit
    fi
    ;;
  esac
  # On another file system, mv would copy in place. So copy to a stage there first.
  enter_stage "$target"
  cp -a -- "$1" tree
  merge_pass move tree "$target"
)

is_plain_directory() {
  [ -d "$1" ] && [ ! -L "$1" ]
}
