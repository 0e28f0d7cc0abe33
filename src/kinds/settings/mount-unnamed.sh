# shellcheck shell=sh disable=SC2154
# What is live although the options do not name it, and what they name although no remount can change it.

mount_check_unnamed() {
  if mount_made_read_only; then drift_strict 'mounted read-only'; fi
  case ,$mount_options, in *bind,*) return 0 ;; esac
  # The kernel does this after errors of a disk, so it is not for urk to undo unasked.
  case $has_type:$has_options:,$mount_options, in
    *:*:*,r[ow],*) ;;
    ext?:,ro,* | xfs:,ro,* | btrfs:,ro,* | nfs*:,ro,*) mount_warn_of_flag read-only rw ;;
  esac
  # Nor is somebody's hardening.
  case $has_type:,$mount_options,:$has_options in
    *exec,*:* | *,user,*:* | *,users,*:*) ;;
    ext?:*,noexec,* | xfs:*,noexec,* | btrfs:*,noexec,* | tmpfs:*,noexec,*) mount_warn_of_flag noexec exec ;;
  esac
  [ "$has_type" = tmpfs ] || return 0
  mount_warn_of_root mode %a 1777
  mount_warn_of_root uid %u 0
  mount_warn_of_root gid %g 0
}

mount_warn_of_flag() {
  warn_user "$mount_path is mounted $1, though its options do not say so; with \"$2\" among them urk remounts it"
}

# Holds where no fault of a disk can be the cause: for a tmpfs, and for the bind mount of what can be written.
mount_made_read_only() {
  case $has_options in ,ro,*) ;; *) return 1 ;; esac
  case ,$mount_options, in
    *,r[ow],*) return 1 ;;
    *bind,*) [ -w "$mount_source" ] ;;
    *) [ "$has_type" = tmpfs ] ;;
  esac
}

# mount_warn_of_root OPTION STAT_FORMAT DEFAULT. A remount of a tmpfs passes over these three in silence.
mount_warn_of_root() {
  case ,$mount_options in *,"$1"=*) ;; *) return 0 ;; esac
  mount_root=,$mount_options
  mount_root=${mount_root##*,"$1"=}
  mount_root=${mount_root%%,*}
  case $mount_root in *[!0-9]*) return 0 ;; 0?*) mount_root=${mount_root#0} ;; esac
  case $has_options in *,"$1=$mount_root",* | *,"$1=0$mount_root",*) return 0 ;; *,"$1"=*) ;; *) [ "$mount_root" != "$3" ] || return 0 ;; esac
  [ "$(stat -L -c "$2" -- "$mount_path")" = "$mount_root" ] ||
    warn_user "no remount can give $mount_path $1=$mount_root: that holds from the next mount, or with a directory step at once"
}
