# shellcheck shell=sh disable=SC2034,SC2154
# How dnf and yum are run.

# Left to itself, dnf waits for a lock without end. dnf 4 can be told to exit with 200 instead. dnf 5 cannot: by its
# version it waits, or fails like for any other cause. And it would remove what the removed packages had needed.
dnf_run() {
  while :; do
    manager_await_idle
    "$dnf" -y --setopt=exit_on_lock=True --setopt=clean_requirements_on_remove=False "$@" && return
    dnf_status=$?
    [ "$dnf_status" = 200 ] || manager_busy || return "$dnf_status"
    manager_await_lock "$dnf's lock, which another process holds"
  done
}

# dnf_look FOLDER_OPTION ARGUMENT...: dnf writes to its logs and its history whatever it is asked, so it gets those in a
# folder that does not outlive the question. So it does with what the option names.
dnf_look() {
  dnf_patience=${lock_limit:-60}
  while manager_busy; do
    [ $((dnf_patience -= 1)) -ge 0 ] || return 200
    sleep 1
  done
  dnf_scratch=$(mktemp -d) || return
  dnf_option=$1
  shift
  if [ "$dnf" = dnf ] && cp -R /var/lib/dnf "$dnf_scratch/state" 2>/dev/null; then
    set -- "--setopt=persistdir=$dnf_scratch/state" "$@"
  fi
  LC_ALL=C TMPDIR=$dnf_scratch "$dnf" "--setopt=logdir=$dnf_scratch" "--setopt=$dnf_option=$dnf_scratch" "$@" &&
    dnf_status=0 || dnf_status=$?
  rm -rf "$dnf_scratch"
  return "$dnf_status"
}

# Declining a transaction is a failure to dnf, so its table tells whether it got that far.
dnf_simulate() {
  [ "${manager_acting-}" ] || set -- -C "$@"
  while :; do
    dnf_plan=$(dnf_look logdir --assumeno --setopt=color=never --setopt=debuglevel=2 --setopt=exit_on_lock=True \
      --setopt=clean_requirements_on_remove=False "$@" 2>&1) && dnf_status=0 || dnf_status=$?
    [ "${manager_acting:+$dnf_status}" = 200 ] || break
    manager_await_lock "$dnf's lock, which another process holds" >&2
  done
  case $dnf_status:$dnf_plan in 0:* | *"${nl}Transaction Summary"*) ;; *)
    printf '%s\n' "$dnf_plan" >&2
    return 1
    ;;
  esac
  printf '%s\n' "$dnf_plan" | dnf_read_table
}

# A row is "NAME ARCH VERSION ...", and goes on in the next line after a long word.
dnf_read_table() {
  awk '
    /^Transaction Summary/ { exit }
    /^[^ ]/ {
      row = ""
      action = /[Gg]roups:$|module (profiles|streams):$|[^:]$/ ? "" : /^(Installing|Reinstalling)/ ? "install" : \
        /^(Upgrading|Updating|Downgrading)/ ? "upgrade" : /^Removing/ ? "remove" : ""
      next
    }
    action == "" { next }
    $1 == "replacing" {
      name = $2
      if (NF == 3) sub(/\.[^.]*$/, "", name)
      print "replace", (NF == 3 ? $2 : $2 "." $3), "-", name
      next
    }
    /^ [^ ]/ { row = " " }
    row != "" && split(row = row " " $0, word, " ") >= 3 {
      print action, word[1] "." word[2], (word[3] ~ /:/ ? "" : "0:") word[3], word[1]
      row = ""
    }'
}
