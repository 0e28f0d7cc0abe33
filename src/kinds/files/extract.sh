# shellcheck disable=SC2154 # resolve_path sets $real

# extract_archive PATH OWNER GROUP STRIP DIGEST FILE [PRODUCER...]: the archive is FILE, or else what PRODUCER prints.
# It is unpacked aside first, so a damaged one changes nothing.
extract_archive() {
  extract_path=$1 extract_owner=$2 extract_group=$3 extract_strip=$4 extract_digest=$5 archive=${6:-archive}
  shift 6
  [ $# -gt 0 ] || [ -f "$archive" ] || fail "there is no file $archive"
  [ -d "$extract_path" ] || make_directory "$extract_path" "$extract_owner" "$extract_group" ''
  resolve_path "$extract_path"
  extract_root=$real
  enter_stage "$extract_root"
  umask 022
  [ $# -eq 0 ] || "$@" >"$archive" || fail 'nothing was extracted: could not get the archive'
  require_digest "$archive" "$extract_digest" || fail 'nothing was extracted: it is not the expected archive'
  mkdir tree
  unpack "$archive" tree || fail 'nothing was extracted: could not unpack the archive'
  [ "$extract_strip" -eq 0 ] || [ -n "$(find tree -mindepth $((extract_strip + 1)) | head -n 1)" ] ||
    fail "nothing was extracted: \"strip: $extract_strip\" leaves nothing of the archive"
  [ -z "$extract_owner$extract_group" ] || chown -hR -- "$extract_owner${extract_group:+:$extract_group}" tree
  merge_stage tree "$extract_root" "$extract_strip"
}

# The first bytes tell the format, as a URL often does not. Owners in the archive mean nothing on this host.
unpack() {
  case $(head -c 4 "$1" | od -An -tx1 | tr -d ' ') in
    1f8b*) require_tool gzip && tar -xozf "$1" -C "$2" ;;
    425a68*) require_tool bzip2 && tar -xojf "$1" -C "$2" ;;
    fd377a58) require_tool xz && tar -xoJf "$1" -C "$2" ;;
    504b*) require_tool unzip && unzip -q -o "$1" -d "$2" ;;
    *) tar -xof "$1" -C "$2" ;;
  esac
}

require_tool() {
  command -v "$1" >/dev/null || fail "nothing was extracted: this archive needs $1, which the host does not have"
}
