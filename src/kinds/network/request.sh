# shellcheck disable=SC2154 # the runner sets $nl

# http_request CURL_CONFIG WGET_CONFIG URL BODY [BUSYBOX_COMMAND...]: prints the answer's body and sets $http_status.
# Fails, saying why, if no whole answer came. Without a BusyBox command the request is one that must not show in `ps`.
http_request() {
  http_exit=0
  { http_log=$(http_client "$@" 2>&1 >&3 3>&-) || http_exit=$?; } 3>&1
  http_status=$(printf '%s\n' "$http_log" | sed -n 's|^ *HTTP/[0-9.]* \([0-9][0-9][0-9]\).*|\1|p' | tail -n 1)
  [ "$http_exit" -ne 0 ] || [ -z "$http_status" ] || return 0
  # wget counts an error status as a failure.
  case $http_exit:$http_status in [168]:[345]??) command -v curl >/dev/null || return 0 ;; esac
  printf '%s\n' "$http_log" | grep -v -e '^  ' -e "$(printf '\r')" >&2
  return 1
}

http_client() {
  if [ -n "$4" ]; then
    http_scratch && exec 4<>"$http_file" && rm -f "$http_file" && printf %s "$4" >&4 || return 2
  fi
  if command -v curl >/dev/null; then
    printf %s "$1" | curl --config -
  elif wget --version >/dev/null 2>&1; then
    http_wget "$2" "$3"
  elif ! command -v wget >/dev/null; then
    echo 'the host has neither curl nor wget' >&2
    return 2
  elif [ $# -gt 4 ]; then
    shift 4
    "$@"
  else
    echo "this request needs curl or GNU wget: BusyBox's wget cannot make it, or only with secrets on its command line" >&2
    return 2
  fi
}

# wget reads a body and its settings only from regular files. These have lost their names before they hold anything.
http_scratch() {
  http_file=$(mktemp /dev/shm/urk.XXXXXX 2>/dev/null || mktemp)
}

# http_wget CONFIG URL. Only headers can be secret, so a request without any needs no file.
http_wget() {
  http_rest=$1 http_url=$2
  set -- --no-hsts -nv -S -O - -i -
  case $http_rest in *"${nl}header = "*)
    http_scratch && exec 5<>"$http_file" && rm -f "$http_file" && printf %s "$http_rest" >&5 || return 2
    set -- --config=/proc/self/fd/5 "$@"
    http_rest=
    ;;
  esac
  while [ -n "$http_rest" ]; do
    set -- "$@" -e "${http_rest%%"$nl"*}"
    http_rest=${http_rest#*"$nl"}
  done
  printf '%s\n' "$http_url" | LC_ALL=C wget "$@"
}

# Takes the arguments of http_request, and prints the body of a successful answer.
http_download() {
  http_request "$@" || return
  case $http_status in 2??) return 0 ;; esac
  echo "the server answered with the status $http_status" >&2
  return 1
}

# require_digest FILE DIGEST, unless DIGEST is empty.
require_digest() {
  [ -n "$2" ] || return 0
  found_digest=$(sha256sum <"$1") || return
  [ "${found_digest%% *}" != "$2" ] || return 0
  echo "the sha256 is ${found_digest%% *}, wanted $2" >&2
  return 1
}
