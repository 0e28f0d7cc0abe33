#!/bin/sh
# boot.sh COMMAND...: the first process of new namespaces. Sets up the host's root and network, then becomes COMMAND.
set -eu
umask 022
cd "$STATE"

printf %s "$NAME" >/proc/sys/kernel/hostname
if [ -n "$SWITCH" ]; then
  # After a reboot the old link may still be there.
  [ ! -d work ] || nsenter --net="$SWITCH" ip link delete "$LINK" 2>/dev/null || true
  nsenter --net="$SWITCH" ip link add "$LINK" up master switch type veth \
    peer name eth0 address "$MAC" netns /proc/self/fd/9 9</proc/self/ns/net
  ip -batch - <<EOF
link set lo up
link set eth0 addrgenmode none
address add $ADDRESS/23 dev eth0
address add $ADDRESS6/64 dev eth0 nodad
link set eth0 up
EOF
fi

# Without "volatile", each host that stops would sync this machine's whole disk.
[ ! -d work ] || rm -rf work
mkdir -p upper work root
mount -t overlay -o "lowerdir=$LAYERS,upperdir=$STATE/upper,workdir=$STATE/work,volatile,index=off,redirect_dir=on" overlay root
cd root

mount -t tmpfs -o mode=755 tmpfs run
mount -t tmpfs -o mode=755 tmpfs dev
mkdir -p run/sshd run/lock run/urk-test/sysctl run/urk-test/urk dev/net
chmod 1777 run/lock
(cd /dev && cp -a null zero full random urandom tty "$STATE/root/dev")
[ ! -e /dev/net/tun ] || cp -a /dev/net/tun dev/net
ln -s /proc/self/fd pts/ptmx dev
ln -s fd/0 dev/stdin
ln -s fd/1 dev/stdout
ln -s fd/2 dev/stderr
cp -a "$SYSCTLS/." run/urk-test/sysctl
cat /proc/sys/kernel/random/uuid >run/urk-test/boot_id

# Of /proc/sys only net, which belongs to the namespace, is real and writable.
{
  cat <<EOF
proc /proc proc defaults
sysfs /sys sysfs ro
devpts /dev/pts devpts newinstance,ptmxmode=666,mode=620,gid=5,X-mount.mkdir
tmpfs /dev/shm tmpfs X-mount.mkdir
$PWD/proc/sys /proc/sys none bind,ro
/proc/sys/net /proc/sys/net none bind
$PWD/run/urk-test/sysctl/vm /proc/sys/vm none bind
$PWD/run/urk-test/sysctl/fs /proc/sys/fs none bind
$PWD/run/urk-test/sysctl/kernel /proc/sys/kernel none bind
/proc/sys/kernel/hostname /proc/sys/kernel/hostname none bind
/proc/sys/kernel/random/uuid /proc/sys/kernel/random/uuid none bind
$PWD/run/urk-test/boot_id /proc/sys/kernel/random/boot_id none bind
EOF
  [ ! -e /proc/sysrq-trigger ] || echo '/dev/null /proc/sysrq-trigger none bind'
  [ -z "$CGROUP" ] || echo 'cgroup2 /sys/fs/cgroup cgroup2 defaults'
  while read -r source target access; do
    [ -d "$source" ] || { mkdir -p ".${target%/*}" && : >".$target"; }
    echo "$source $target none bind,$access,X-mount.mkdir"
  done <../mounts
} >../fstab
mount --all --fstab ../fstab --target-prefix "$PWD"

[ "$(stat -fc %T proc/sys/kernel proc/sys/vm proc/sys/fs | uniq)" = tmpfs ]
pivot_root . .
PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
umount -l .
cd /
# Not through env: that of the Rust coreutils forks, and COMMAND must be the first process.
unset NAME STATE LAYERS SYSCTLS CGROUP SWITCH LINK MAC ADDRESS ADDRESS6 OLDPWD
export container=urk-test
exec "$@"
