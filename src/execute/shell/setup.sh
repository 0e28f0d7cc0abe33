# shellcheck shell=sh disable=SC2034,SC2154
# Prepares the shell that makes the decisions. Its descriptors: 7 takes frames, 8 takes data, 9 brings requests.

urk_setup() {
  if [ ! -r /proc/self/stat ]; then
    echo 'urk needs a Linux host with /proc mounted' >&2
    exit 1
  fi
  # Steps get the host's own locale and umask back.
  u_umask=$(umask)
  u_restore="umask $u_umask; unset LC_ALL"
  if [ "${LC_ALL+set}" ]; then
    urk_quote "$LC_ALL"
    u_restore="umask $u_umask; LC_ALL=$u_quoted"
  fi
  umask 077
  for u_folder in /usr/local/sbin /usr/local/bin /usr/sbin /usr/bin /sbin /bin; do
    case :$PATH: in *:$u_folder:*) ;; *) PATH=${PATH:+$PATH:}$u_folder ;; esac
  done
  export LC_ALL=C PATH
  unset CDPATH IFS
  u_boot=
  read -r u_boot 2>/dev/null </proc/sys/kernel/random/boot_id
  u_dd=
  if dd iflag=fullblock status=none count=0 </dev/null 2>/dev/null; then u_dd=exact; fi
  u_setsid=
  if command -v setsid >/dev/null; then u_setsid=setsid; fi
  u_lock='' u_dog='' u_halt='' u_pending='' u_stale='' u_planned='' u_roused='' u_machine='' u_checking=''
  u_tab='	'
}

urk_quote() {
  u_quoted='' u_rest=$1
  while :; do
    case $u_rest in *\'*) ;; *) break ;; esac
    u_quoted=$u_quoted${u_rest%%\'*}"'\\''"
    u_rest=${u_rest#*\'}
  done
  u_quoted="'$u_quoted$u_rest'"
}

# Starts one play. The arguments: apply, plan, check, adopt or run; the time; whether foreign tasks may be taken over.
urk_play() {
  u_mode=$1 u_now=$2 u_take_over=$3
  u_halt='' u_task='' u_hook='' u_dry='' u_acted='' u_contested='' u_fresh='' u_members='' u_items=''
  u_commands=0 u_lookups=0 u_undo='' u_doubting='' u_absent='' u_sleepers='' u_orphans='' u_origin=- u_explicit=''
  u_dir='' u_source='' u_unrendered='' u_recall='' u_broken='' u_changing='' u_posting='' u_once_ran='' u_legacy=''
  u_contested_task='' u_hooks='' u_watches='' u_loops='' u_others='' u_other_state='' u_skipping=''
  case $u_mode in plan | check | adopt) u_dry=1 ;; esac
}

# Fails once the run must not start anything new. The controller stops a run by ending the watchdog.
urk_going() {
  [ -z "$u_halt" ] || return 1
  if [ "$u_dog" ] && [ ! -e "/proc/$u_dog/fd/0" ]; then
    u_halt=stopped
    urk_tell stopped
    return 1
  fi
}

urk_warn() {
  urk_tell notice warning "$1"
}

# Ends the run for a cause that is no step's fault.
urk_trouble() {
  u_halt=trouble
  urk_tell trouble "$1"
  return 1
}
