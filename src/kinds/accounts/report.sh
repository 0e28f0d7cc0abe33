# shellcheck shell=sh disable=SC2154

# Hands on what a program found: lines of `drift TEXT`, `strict TEXT` and `warn TEXT`. It splits in place, since
# `drift` must run in the caller's own shell.
report_lines() {
  IFS=$nl
  set -f
  # shellcheck disable=SC2086
  set -- $1
  set +f
  unset IFS
  for report_line; do
    case $report_line in
      'drift '*) drift "${report_line#* }" ;;
      'strict '*) drift_strict "${report_line#* }" ;;
      *) warn_user "${report_line#* }" ;;
    esac
  done
}
