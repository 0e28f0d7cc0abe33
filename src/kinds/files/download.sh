# shellcheck disable=SC2154 # write_file sets $staged

# download_verified DIGEST COMMAND...: a producer for write_file.
download_verified() {
  download_digest=$1
  shift
  "$@" && require_digest "$staged" "$download_digest"
}
