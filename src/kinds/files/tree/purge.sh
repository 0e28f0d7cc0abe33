# Finding and removing what a MANIFEST, as tree.sh describes it, does not have.

# tree_extras MANIFEST PATH: a line `extra - - - ./NAME` for what purging removes, with \001 for a newline in a name.
tree_extras() (
  cd -P -- "$2" || exit
  export LC_ALL=C
  {
    "$1"
    mounts_within "$PWD" | while IFS= read -r point; do printf 's - - - .%s\n' "${point#"$PWD"}"; done
    printf '%s\n' 's - - - ./lost+found' =
    { find . -xdev -mindepth 1 -print0 || tree_closed_folders; } 2>/dev/null | tr '\n\0' '\001\n'
  } | awk '
    function parent_of(name) { sub("/[^/]*$", "", name); return name }
    $0 == "=" { listing = 1; open["."] = 1; next }
    !listing && $1 != "t" && index($0, " ./") {
      name = substr($0, index($0, " ./") + 1)
      if ($1 == "s") spared[name] = 1
      for (; name != "."; name = parent_of(name)) kept[name] = 1
    }
    listing && sub(/^!/, "") {
      if ($0 in open) { print "cannot list " $0 ": permission denied" | "cat >&2"; exit 1 }
      next
    }
    listing && (parent_of($0) in open) {
      if (!($0 in kept)) print "extra - - - " $0
      else if (!($0 in spared)) open[$0] = 1
    }'
)

# shellcheck disable=SC2016 # the inner shell expands them
tree_closed_folders() {
  find . -xdev -type d -exec sh -c 'for name; do ls "$name/." >/dev/null || printf "!%s\0" "$name"; done' sh {} +
}

# purge_tree MANIFEST PATH
purge_tree() {
  tree_lines=$(tree_extras "$1" "$2")
  [ -n "$tree_lines" ] || return 0
  note_change
  printf '%s\n' "$tree_lines" | {
    marker=$(printf '\001')
    while IFS= read -r line; do
      name=${line#* ./}
      case $name in *"$marker"*) name=$(printf %s. "$name" | tr '\001' '\n') name=${name%.} ;; esac
      remove_tree "$2/$name"
    done
  }
}
