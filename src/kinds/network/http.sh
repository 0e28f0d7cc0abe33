# shellcheck disable=SC2154 # http_request sets $http_status

# http_expect STATUSES TEXT REQUEST...: prints the body. STATUSES is a list of codes, or empty for any 2xx.
http_expect() {
  http_wanted=$1 http_text=$2
  shift 2
  if [ -z "$http_text" ]; then
    http_request "$@" || http_failed $?
  else
    # The status comes last, where it also keeps the body's final newlines from being dropped.
    http_answer=$(http_request "$@" && printf %s "$http_status") || http_failed $?
    http_content=${http_answer%???}
    http_status=$(printf %s "$http_answer" | tail -c 3)
    printf %s "$http_content"
  fi
  case ${http_wanted:-any}:$http_status in
    any:2??) ;;
    *) case " $http_wanted " in *" $http_status "*) ;; *) fail "status $http_status, wanted ${http_wanted:-2xx}" ;; esac ;;
  esac
  [ -z "$http_text" ] || case $http_content in *"$http_text"*) ;; *) fail "the answer does not contain: $http_text" ;; esac
}

http_failed() {
  [ "$1" != 7 ] || fail_unchanged 'the request failed: the server cannot be reached'
  fail 'the request failed'
}
