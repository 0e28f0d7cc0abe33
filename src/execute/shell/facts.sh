# shellcheck shell=sh disable=SC2034,SC2154
# Prints lines of the form `source:text` for the controller to parse, with as few forks as it can.

urk_facts() {
  u_release=/etc/os-release
  [ -r "$u_release" ] || u_release=/usr/lib/os-release
  grep -sE '^([A-Z0-9_]+=|MemTotal:|processor[[:space:]]*[:0-9])' "$u_release" /proc/meminfo /proc/cpuinfo
  u_name=localhost
  [ ! -r /proc/sys/kernel/hostname ] || read -r u_name </proc/sys/kernel/hostname
  grep -sE -m 20 "^[^[:space:]]+[[:space:]]0{8}[[:space:]]|^0{32} 00 |^[0-9.]+\$|[[:space:]]$u_name([[:space:]]|\$)" \
    /proc/net/route /proc/net/ipv6_route /etc/debian_version /etc/hosts
  printf 'uname:'
  uname -nrm
  if command -v ip >/dev/null; then
    ip -o addr show
  else
    grep -B 1 'host LOCAL' /proc/net/fib_trie
    grep -H '' /proc/net/if_inet6
  fi
  for u_name in apt-get dnf yum apk; do
    if command -v "$u_name" >/dev/null; then echo "packages:$u_name"; fi
  done
  [ ! -d /run/systemd/system ] || echo init:systemd
  if command -v rc-service >/dev/null; then echo init:openrc; fi
  [ ! -d /etc/init.d ] || echo init:sysv
  # A container keeps the kernel's boot id, but gets a new first process.
  u_start=
  urk_inspect 1
  printf '%s\n' "boot:$u_boot $u_start" "state:${XDG_STATE_HOME-}"
}
