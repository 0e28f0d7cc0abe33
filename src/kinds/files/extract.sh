# shellcheck disable=SC2154,SC2034 # variables are shared with the runner and the other libraries

# extract_archive PATH OWNER GROUP STRIP DIGEST FILE [PRODUCER...]: the archive is FILE, or else what PRODUCER prints.
# It is unpacked aside first, so a damaged one changes nothing.
extract_archive() {
  extract_path=$1 merge_owner=$2 merge_group=$3 extract_strip=$4 extract_digest=$5 archive=archive merge_file_mode=1
  if [ -n "$6" ]; then open_file "$6" && archive=/proc/self/fd/6; fi
  shift 6
  resolve_path "$extract_path"
  [ -d "$real" ] || begin_directory "$extract_path" "$merge_owner" "$merge_group" ''
  extract_root=$real
  enter_stage "$extract_root"
  umask 022
  [ $# -eq 0 ] || "$@" >"$archive" || extract_refuse 'could not get the archive'
  require_digest "$archive" "$extract_digest" || extract_refuse 'it is not the expected archive'
  mkdir tree
  unpack || extract_refuse 'could not unpack it. Is it a whole tar archive or zip, and not one compressed file?'
  [ -n "$(ls -A tree)" ] || extract_refuse 'it is empty, or is one compressed file and not a tar archive'
  extract_judge_strip
  extract_judge_privileges
  change_owner "$merge_owner" "$merge_group" -hR tree || extract_refuse 'cannot set the owner of its files'
  merge_stage tree "$extract_root" "$extract_strip"
}

extract_refuse() {
  fail_unchanged "nothing was extracted: $1"
}

# The first bytes tell the format, as a URL often does not. Owners in the archive mean nothing on this host.
unpack() {
  tar_flag=''
  case $(head -c 4 "$archive" | od -An -tx1 | tr -d ' ') in
    1f8b*) require_tool gzip && tar_flag=z ;;
    425a68*) require_tool bzip2 && tar_flag=j ;;
    fd377a58) require_tool xz && tar_flag=J ;;
    504b*) require_tool unzip && { unpack_zip; return; } ;;
  esac
  tar "-xo${tar_flag}f" "$archive" -C tree
}

# unzip exits 1 for files that it skipped, and for what it merely remarks on.
unpack_zip() {
  zip_said=$(unzip -q -o "$archive" -d tree 2>&1) || {
    zip_status=$?
    if [ $zip_status != 1 ] || printf '%s\n' "$zip_said" |
      grep -qv -e 'backslashes as path separators' -e 'stripped absolute path'; then
      printf '%s\n' "$zip_said" >&2
      return 1
    fi
  }
  # BusyBox takes a backslash as part of the name.
  case $(unzip --help 2>&1) in *BusyBox*) ;; *) return 0 ;; esac
  for entry in tree/*\\*; do
    [ -e "$entry" ] || continue
    name=$(printf '%s\n' "$entry" | tr '\134' /)
    case $name/ in */../*) return 1 ;; esac
    mkdir -p "${name%/*}" || return
    case $name in */) rm -r "$entry" ;; *) mv "$entry" "$name" ;; esac || return
  done
}

require_tool() {
  command -v "$1" >/dev/null || extract_refuse "this archive needs $1, which the host does not have"
}

extract_judge_strip() {
  [ "$extract_strip" -gt 0 ] || return 0
  [ -n "$(find tree -mindepth $((extract_strip + 1)) | head -n 1)" ] ||
    extract_refuse "\"strip: $extract_strip\" leaves nothing of the archive"
  extract_names=$(find tree -maxdepth "$extract_strip" ! -type d | sort | name_some)
  [ -z "$extract_names" ] ||
    warn_user "\"strip: $extract_strip\" leaves out $extract_names. Unlike tar, it does not count a leading ./"
  extract_names=$(find tree ! -type d | cut -s -d / -f "$((extract_strip + 2))-" | sort | uniq -d | sed -n 's|.|tree/&|p' | name_some)
  [ -z "$extract_names" ] ||
    warn_user "after \"strip: $extract_strip\" several files have one name, and only the last stays: $extract_names"
}

# A program stays setuid or setgid only if it is root's both in the archive and here.
extract_judge_privileges() {
  extract_names=$(find tree -type f \( -perm -4000 -o -perm -2000 \) | sort)
  [ -n "$extract_names" ] || return 0
  if [ -z "$merge_owner$merge_group" ] && [ "$(id -u)" = 0 ]; then
    LC_ALL=C tar "-tv${tar_flag}f" "$archive" >listing 2>/dev/null || :
    extract_names=$(printf '%s\n' "$extract_names" | awk 'BEGIN {
      while ((getline < "listing") > 0) {
        name = $0
        for (i = 0; i < 5; i++) sub(/^[^ ]+ +/, "", name)
        sub(/^\.\//, "", name)
        trusted["tree/" name] = $2 ~ /^(root|0)\/(root|0)$/
      }
    } !trusted[$0]')
    [ -n "$extract_names" ] || return 0
  fi
  printf '%s\n' "$extract_names" | tr '\n' '\0' | xargs -0 chmod ug-s || extract_refuse 'cannot take away a setuid bit'
  extract_names=$(printf '%s\n' "$extract_names" | name_some)
  warn_user "$extract_names could not keep the setuid or setgid bit, as the archive's owners are not kept"
}

name_some() {
  awk 'NR <= 3 { printf "%s%s", (NR > 1 ? ", " : ""), substr($0, 6) } END { if (NR > 3) printf " and %d more", NR - 3 }'
}
