# shellcheck shell=sh disable=SC2034,SC2154
# A bundle is the runner with no controller: what would be frames is printed for a person.

# $1 is the help, and the rest are the script's arguments. Sets u_asked to apply, plan or check.
urk_bundle_arguments() {
  u_asked=apply u_help=$1 u_wants_help=''
  shift
  for u_argument; do
    case $u_argument in
      --check) u_asked=check ;;
      --dry-run) [ "$u_asked" = check ] || u_asked=plan ;;
      -h | --help) u_wants_help=1 ;;
      *)
        # What follows = may be a secret.
        printf 'urk: this script has no argument "%s", so nothing was done. Try --help\n' "${u_argument%%=*}" >&2
        exit 2
        ;;
    esac
  done
  [ "$u_wants_help" ] || return 0
  printf 'Usage: sh SCRIPT [--dry-run | --check]\n\n%s\n' "$u_help"
  exit 0
}

urk_bundle_start() {
  if [ "$1" ] && [ "$(id -u)" != 0 ]; then
    echo 'urk: this script must be run as root' >&2
    exit 1
  fi
  exec </dev/null 7>&1 8>/dev/null 9</dev/null
  cd 2>/dev/null || cd / || exit
  urk_setup
  urk_identify
  u_worker=$u_pid u_worker_start=$u_start u_nonce='' u_changed=0 u_unchanged=0 u_due=0 u_findings=0 u_failures=0
  trap 'u_halt=stopped' INT TERM
}

urk_tell() {
  case $1 in
    start | due | end | guarded | persists | unfinished | undone | retry) u_title="${u_dir##*/}: ${u_note#* * }" ;;
  esac
  # A difference may name a secret's previous value.
  case $1:,${u_note%% *} in
    start:*,secret | due:*,secret) set -- "$1" "$2" "$3" "${4:+it differs}" ;;
    persists:*,secret) set -- "$1" "$2" 'it differs' ;;
  esac
  case $1:${3-} in
    start:*) [ "$u_nature" = query ] || printf '%s%s\n' "$u_title" "${4:+ ($4)}" ;;
    end:ok)
      u_unchanged=$((u_unchanged + 1))
      eval "u_message=\${u_message_$2-}"
      [ -z "$u_message" ] || printf '%s: %s\n' "${u_dir##*/}" "$u_message"
      ;;
    due:*)
      u_due=$((u_due + 1))
      [ "$u_rerun" = always ] || u_findings=$((u_findings + 1))
      printf 'pending %s%s\n' "$u_title" "${4:+ (${4%"$nl"})}"
      ;;
    end:pending)
      u_due=$((u_due + 1)) u_findings=$((u_findings + 1))
      printf 'pending %s (it depends on the changes above)\n' "$u_title"
      ;;
    end:changed) u_changed=$((u_changed + 1)) ;;
    end:failed)
      if [ "$u_mode$u_assertion" = check1 ]; then u_findings=$((u_findings + 1)); else u_failures=$((u_failures + 1)); fi
      if [ "${4-}" ] && urk_stores_result && eval "[ -z \"\${u_secret_result_$2-}\" ]"; then cat "$u_result.stderr" >&2 2>/dev/null; fi
      printf 'urk: %s failed%s\n' "$u_title" "${4:+ with exit code $4}" >&2
      ;;
    guarded:12[67]) printf 'urk: warning: the guard of %s was not found or could not run\n' "$u_title" >&2 ;;
    persists:*) printf 'urk: the check of %s still fails after its change: %s\n' "$u_title" "$3" >&2 ;;
    notice:*) if [ "$2" = warning ]; then printf 'urk: warning: %s\n' "$3" >&2; else printf 'urk: %s\n' "$3"; fi ;;
    retry:*) printf '%s: retry %s\n' "$u_title" "$3" ;;
    timeout:*) echo 'urk: the step timed out' ;;
    unfinished:*) printf 'urk: warning: the last attempt at %s never finished\n' "$u_title" >&2 ;;
    undone:*) printf 'urk: warning: a later command undid "%s"\n' "${u_note#* * }" >&2 ;;
    waiting:*) printf 'urk: waiting for the lock, which is held by %s\n' "$2" >&2 ;;
    busy:*) printf 'urk: warning: the host may be changing under this run: it is locked by %s\n' "$2" >&2 ;;
    trouble:* | problem:*) printf 'urk: %s\n' "$2" >&2 ;;
    clash:*) printf 'urk: this host has a task "%s" from %s; give one of the playbooks a namespace, or bundle with --take-over if it has only moved\n' "$2" "$3" >&2 ;;
  esac >&7
}

urk_end_data() {
  :
}

urk_bundle_end() {
  urk_unlock
  if [ "$u_asked" = apply ]; then
    printf 'urk: %s changed, %s ok\n' "$u_changed" "$u_unchanged"
  else
    printf 'urk: %s pending, %s ok\n' "$u_due" "$u_unchanged"
  fi
  case $u_halt:$u_failures in :0) ;; stopped:*) exit 130 ;; *) exit 1 ;; esac
  [ "$u_asked" != check ] || [ "$u_findings" = 0 ] || exit 3
  exit 0
}

# Stops the bundle unless fact $1 is $2 here, as it was when the bundle was made.
# For an IPv6 address, $3 has its digits as the kernel lists them.
urk_verify_fact() {
  u_fact=$(urk_fact "$@" 2>/dev/null)
  [ "$u_fact" != "$2" ] || return 0
  printf 'urk: this script was made for a host where facts.%s is "%s", but here it is "%s"\n' "$1" "$2" "$u_fact" >&2
  exit 1
}

urk_fact() {
  case $1 in
    os.family) urk_os_family ;;
    os.*) urk_os_field "${1#os.}" ;;
    kernel) uname -r ;;
    arch) uname -m ;;
    hostname) uname -n ;;
    cpus) urk_facts | grep -c '^/proc/cpuinfo:processor' ;;
    memory_mb) echo "$(($(sed -n 's/^MemTotal: *\([0-9]*\).*/\1/p' /proc/meminfo) / 1024))" ;;
    addresses) if urk_facts | grep -qwF -e "$2" -e "${3:-$2}"; then printf '%s\n' "$2"; fi ;;
    user) printf '%s\n' "${SUDO_USER:-${DOAS_USER:-$(id -un)}}" ;;
    home) urk_home "$2" ;;
    package_manager) { urk_facts | sed -n 's/^packages:\([a-z]*\).*/\1/p' && echo none; } | head -n 1 ;;
    init) { urk_facts | sed -n 's/^init://p' && echo none; } | head -n 1 ;;
  esac
}

# The fact is the login's $HOME, which sudo replaces and a boot script may lack. So the account's entry counts too.
urk_home() {
  if [ -z "${SUDO_USER-}${DOAS_USER-}" ] && [ "${HOME-}" = "$1" ]; then
    printf '%s\n' "$1"
  else
    { getent passwd || cat /etc/passwd; } | grep "^$(urk_fact user):" | head -n 1 | cut -d : -f 6
  fi
}

urk_os_field() {
  u_name=$(printf %s "$1" | tr '[:lower:]' '[:upper:]')
  urk_facts | sed -n "s/^[^:]*os-release:$u_name=//p" | sed "s/^\([\"']\)\(.*\)\1\$/\2/; s/\\\\\(.\)/\1/g"
}

urk_os_family() {
  for u_relative in $(urk_os_field id) $(urk_os_field id_like); do
    case $u_families in *" $u_relative="*)
      u_relative=${u_families#*" $u_relative="}
      printf '%s\n' "${u_relative%% *}"
      return
      ;;
    esac
  done
  urk_os_field id
}
