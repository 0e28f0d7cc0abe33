# shellcheck disable=SC2154 # the runner sets $nl, the step $backrefs_script, and write_file the rest
# awk knows no groups, so sed works out what each matching line becomes. A HEAD is a request up to its count.

# backrefs_request HEAD FILE: sets $backrefs_request, which reads that file.
backrefs_request() {
  backrefs_lines=$(replace_text "$backrefs_script" "$2" && echo .) || return
  backrefs_request=$2$nl${1#*"$nl"}$nl$(printf %s "$backrefs_lines" | wc -l)$nl${backrefs_lines%.}
  backrefs_request=${backrefs_request%"$nl"}
}

backrefs_verdict() {
  if [ -f "$2" ] && backrefs_request "$1" "$2" 2>/dev/null; then edit_verdicts "$backrefs_request"; fi
}

# A producer for edit_file. A line that would be replaced again would change on every run.
backrefs_edit() {
  [ -n "$write_old" ] || return 0
  backrefs_request "$1" "$write_old" && edit_old_file "$write_path$nl${backrefs_request#*"$nl"}" || return
  [ "$(backrefs_verdict "$1" "$staged")" != ok ] || return 0
  echo 'the file would be changed again on the next run: make "match" fit the new line too, and give the same line' >&2
  return 1
}

backrefs_preview() {
  backrefs_request "$1" "$2" && preview_edit "$backrefs_request" "$2"
}
