# shellcheck shell=sh disable=SC2034,SC2154
# Writing, forgetting and restoring markers and notes.
#
# u_keep_<task>_<hash> is `sticky` for a marker that survives breaks, and `passed` for a step passed in this run.
# u_ordinary_<task>_<hash> is set for a step that a break reruns, whatever its marker says of itself.
# u_undo says how the files were before the step whose turn it is: a line `+FILE TEXT` or `-FILE` each, latest first.

urk_mark() {
  urk_make_folder "$u_dir" "$u_source" && urk_write "$u_stored.done" "$u_now $u_note"
}

# Sets u_time, u_flags and u_text from marker $1.
urk_read_marker() {
  u_time='' u_flags='' u_text=''
  [ ! -f "$1" ] || read -r u_time u_flags u_text <"$1"
  u_flags=,$u_flags,
}

# The first release wrote only `sticky`, for a guard too.
urk_flags_say_once() {
  case $u_flags in *,once,*) ;; *,guard,*) return 1 ;; *,sticky,*) ;; *) return 1 ;; esac
}

urk_flags_say_foreign() {
  case $u_flags in *",from=$u_origin,"*) return 1 ;; *,from=*) ;; *) return 1 ;; esac
}

# The step is not once-only, but another playbook has the same one, and there it is.
urk_shares_marker() {
  [ "$u_rerun" != never ] && urk_read_marker "$u_stored.done" && urk_flags_say_foreign
}

# Makes the marker of a step that is done say what the step is now, and whose.
urk_renew_marker() {
  # A full disk or a kill may have left the marker empty.
  if [ ! -s "$u_stored.done" ]; then
    [ -e "$u_stored.started" ] || urk_mark || return
  elif [ "$u_rerun" != on_drift ] && ! urk_shares_marker; then
    [ "$u_rerun" != never ] || urk_read_marker "$u_stored.done"
    case $u_flags${u_note%% *} in
      ",${u_note%% *},"*) ;;
      *sticky*) urk_replace "$u_stored.done" "$u_time $u_note" || return ;;
    esac
  fi
  [ -z "$u_once" ] || urk_note_id
}

# Says in folder $1 why its markers are missing, unless it says so already.
urk_note_pending() {
  [ -s "$1/pending" ] || { urk_remember "$1/pending" && urk_write "$1/pending" "$2"; }
}

# Removes the markers in folder $1, of task number $2, whose keep state does not match the pattern $3.
# With $4, some of the task's hashes are not known, so a marker that calls itself sticky stays. So do those in $5.
urk_forget() {
  u_doomed='' u_count=0
  for u_file in "$1"/*.done; do
    urk_keep_state "$2" "$u_file" || continue
    # shellcheck disable=SC2254
    case $u_kept in $3) continue ;; esac
    case ${5-} in *"$u_key"*) continue ;; esac
    urk_forget_one "$1" "$2" "$4" || return
  done
  urk_discard_now "$1"
}

# Dooms the marker u_key, unless it is once-only: no run removes those. The arguments are $1, $2 and $4 of urk_forget.
urk_forget_one() {
  urk_read_marker "$1/$u_key.done"
  if eval "[ \"\${u_ordinary_$2_$u_key-}\" ]"; then
    ! urk_flags_say_foreign || return 0
  else
    ! urk_flags_say_once || return 0
    case $3$u_flags in ?*,sticky,*) return 0 ;; esac
  fi
  urk_remember "$1/$u_key.done"
  urk_discard "$1" "$u_key.done"
}

# Sets u_key and u_kept for file $2 of task number $1; fails if the file is not named after a hash.
urk_keep_state() {
  u_key=${2##*/}
  u_key=${u_key%.*}
  case $u_key in '' | *[!0-9a-f]*) return 1 ;; esac
  eval "u_kept=\${u_keep_$1_$u_key-}"
}

urk_discard() {
  u_doomed="$u_doomed $2" u_count=$((u_count + 1))
  [ "$u_count" -lt 200 ] || urk_discard_now "$1"
}

urk_discard_now() {
  # shellcheck disable=SC2086
  [ -z "$u_doomed" ] || (cd "$1" && exec rm -f $u_doomed) || urk_unwritable || return
  u_doomed='' u_count=0
}

urk_erase() {
  urk_remember "$1"
  rm -f "$1" || urk_unwritable
}

# Notes how file $1 is, before it changes. What a hook makes due stays due.
urk_remember() {
  [ -z "$u_hook$u_dry" ] || return 0
  if [ -f "$1" ]; then
    IFS= read -r u_was <"$1"
    u_undo="+${1#"$u_state"/} $u_was$nl$u_undo"
  else
    u_undo="-${1#"$u_state"/}$nl$u_undo"
  fi
}

# The step has changed nothing, so all that was forgotten for it comes back. Cut short, this errs towards running again.
urk_restore() {
  set -f
  IFS=$nl
  # shellcheck disable=SC2086
  set -- $u_undo
  unset IFS
  set +f
  u_undo=
  # The notes go last, so that a task whose markers are still missing keeps saying why.
  for u_line; do
    u_file=${u_line%% *}
    case $u_line in +*) urk_write "$u_state/${u_file#+}" "${u_line#* }" || return 0 ;; esac
  done
  for u_line; do
    case $u_line in -*) rm -f "$u_state/${u_line#-}" ;; esac
  done
}
