# shellcheck disable=SC2154 # the runner sets $nl

# http_request CURL WGET CURL_AWAY WGET_AWAY BASIC URL BODY [BUSYBOX_COMMAND...]: prints the answer's body and sets
# $http_status. Fails, saying why, if no whole answer came: with 7 if no server was reached.
#
# CURL and WGET are the clients' settings. Where they hold credentials, they follow no redirect: that is done here, and
# another server gets the AWAY settings. BASIC is the header for credentials in the URL. Without a BusyBox command the
# request is one that must not show in `ps`.
http_request() {
  http_curl=$1 http_wget=$2 http_curl_away=$3 http_wget_away=$4 http_basic=$5 http_url=$6 http_hops=0
  shift 6
  while :; do
    http_exit=0
    { http_log=$(http_client "$@" 2>&1 >&3 3>&-) || http_exit=$?; } 3>&1
    http_status=$(printf '%s\n' "$http_log" | sed -En 's,^ *HTTP(/[0-9.]*| response| ERROR response) ([0-9]{3}).*,\2,p' | tail -n 1)
    case ${http_curl_away:+held}:$http_status in held:30[12378]) http_follow || return ;; *) break ;; esac
  done
  case $http_log in *'certificate validation not implemented'*)
    warn_user "this BusyBox's wget does not verify the server's certificate: install curl, or write insecure: true"
    ;;
  esac
  [ "$http_exit" -ne 0 ] || [ -z "$http_status" ] || return 0
  # wget counts an error status as a failure.
  case $http_exit:$http_status in [168]:[345]??) command -v curl >/dev/null || return 0 ;; esac
  printf '%s\n' "$http_log" | grep -v -e '^  ' -e '^[#[]' -e '^$' -e "$(printf '\r')" >&2
  case $http_exit:$http_status:$http_log in 6::curl* | 7::curl* | [14]::*'onnection refused'* | 4::'Failed to connect'*) return 7 ;; esac
  return 1
}

# Sets $http_url to where the redirect in $http_log leads.
http_follow() {
  http_next=$(printf '%s\n' "$http_log" | tr -d '\r' | sed -n 's/^ *[Ll][Oo][Cc][Aa][Tt][Ii][Oo][Nn]: *//p' | sed 's/ /%20/g;q')
  http_hops=$((http_hops + 1))
  if [ -z "$http_next" ] || [ $http_hops -gt 20 ]; then
    echo 'not following the redirect: there are too many, or the client does not tell where it leads, as wget2 does not' >&2
    return 1
  fi
  http_scheme=${http_url%%://*} http_path=${http_url#*://}
  http_server=${http_path%%[/?#]*}
  http_path=${http_path#"$http_server"}
  http_path=${http_path%%[?#]*}
  case $http_next in //*) http_next=$http_scheme:$http_next ;; esac
  case $http_next in
    [Hh][Tt][Tt][Pp]://* | [Hh][Tt][Tt][Pp][Ss]://*)
      http_url=$http_next
      case $http_next/ in "$http_scheme://${http_server##*@}/"* | "https://${http_server##*@}/"*) return 0 ;; esac
      http_curl=$http_curl_away http_wget=$http_wget_away http_curl_away='' http_basic=''
      ;;
    /*) http_url=$http_scheme://$http_server$http_next ;;
    \?*) http_url=$http_scheme://$http_server$http_path$http_next ;;
    *) http_url=$http_scheme://$http_server${http_path%/*}/$http_next ;;
  esac
}

# http_client BODY [BUSYBOX_COMMAND...]
http_client() {
  if [ -n "$1" ]; then
    http_scratch && exec 4<>"$http_file" && rm -f "$http_file" && printf %s "$1" >&4 || return 2
  fi
  if command -v curl >/dev/null; then
    case $http_url in *[\"\\]*) http_url=$(printf '%s\n' "$http_url" | sed 's/["\\]/\\&/g') ;; esac
    printf '%surl = "%s"\n' "$http_curl" "$http_url" | curl --config -
  elif http_version=$(wget --version 2>/dev/null); then
    http_run_wget
  elif ! command -v wget >/dev/null; then
    echo 'the host has neither curl nor wget' >&2
    return 2
  elif [ $# -gt 1 ]; then
    shift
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

# Its settings are options, and then headers. Only those can be secret, so a request without any needs no file.
http_run_wget() {
  set -- --no-hsts -S -O - -i -
  case $http_version in
    'GNU Wget2'*)
      # With --content-on-error it would print the body of a redirect too.
      set -- "$@" --no-metalink --no-compression '--save-content-on=*,!301,!302,!303,!307,!308'
      # It misreads an @ in a password, and would print the page that asks for one.
      if [ -n "$http_basic" ]; then
        http_path=${http_url#*://}
        http_server=${http_path%%[/?#]*}
        http_url=${http_url%%://*}://${http_server##*@}${http_path#"$http_server"}
        http_wget="--max-redirect=0$nl${http_wget}header = $http_basic$nl"
      fi
      ;;
    *) set -- "$@" -nv --content-on-error ;;
  esac
  while [ "${http_wget#--}" != "$http_wget" ]; do
    set -- "$@" "${http_wget%%"$nl"*}"
    http_wget=${http_wget#*"$nl"}
  done
  if [ -n "$http_wget" ]; then
    http_scratch && exec 5<>"$http_file" && rm -f "$http_file" && printf %s "$http_wget" >&5 || return 2
    set -- --config=/proc/self/fd/5 "$@"
  fi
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
