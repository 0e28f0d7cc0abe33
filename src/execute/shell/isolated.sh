# shellcheck shell=sh disable=SC2034,SC2154
# What an isolated step has in place of the runner's own helpers.

drift() {
  printf '\nurk-drift:%s\n' "$*"
}

drift_strict() {
  printf '\nurk-strict:%s\n' "$*"
}

cannot_look() {
  printf '\nurk-blind:%s\n' "$*"
}

receive() {
  read -r u_size <&9 && urk_take "$u_size" <&9 && read -r u_verdict <&9 && [ "$u_verdict" = whole ]
}
