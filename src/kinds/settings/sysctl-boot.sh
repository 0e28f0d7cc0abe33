# shellcheck shell=sh disable=SC2154
# What the next boot makes of a setting. Files count in the order of their names, whatever their folder; of two with
# one name only the first folder's is read; then comes /etc/sysctl.conf, and last the file that ufw applies when it starts.

# The observer. Keys are "NAME PATH". Prints "FILE=VALUE" for the last file after PATH that sets NAME, if there is one.
sysctl_overrides() {
  sysctl_request=
  for sysctl_file in /etc/sysctl.d/*.conf /run/sysctl.d/*.conf /usr/local/lib/sysctl.d/*.conf /usr/lib/sysctl.d/*.conf \
    /lib/sysctl.d/*.conf /etc/sysctl.conf; do
    [ -e "$sysctl_file" ] || continue
    # shellcheck disable=SC3013
    if [ -L "$sysctl_file" ] && [ "$sysctl_file" -ef /etc/sysctl.conf ]; then continue; fi
    sysctl_request=$sysctl_request$sysctl_file$nl
  done
  if grep -qs '^ENABLED=yes' /etc/ufw/ufw.conf; then sysctl_request=$sysctl_request/etc/ufw/sysctl.conf$nl; fi
  for sysctl_key; do sysctl_request=$sysctl_request$nl$sysctl_key; done
  # shellcheck disable=SC2016
  feed "$sysctl_request" env LC_ALL=C awk '
    function rank(path) {
      if (path ~ /^\/etc\/(ufw\/)?sysctl\.conf$/) return "\177" path
      sub(/.*\//, "", path)
      return path
    }
    function dotted(name) {
      if (name !~ /^[^.]*\//) return name
      gsub(/\./, "\036", name); gsub(/\//, ".", name); gsub(/\036/, "/", name)
      return name
    }
    function load(path,  line, name) {
      while ((getline line < path) > 0) {
        if (line ~ /^[ \t]*[#;]/ || line !~ /=/) continue
        name = line; sub(/[ \t]*=.*/, "", name); sub(/^[ \t]*-?/, "", name); name = dotted(name)
        sub(/^[^=]*=[ \t]*/, "", line); gsub(/[ \t\r]+/, " ", line); sub(/ $/, "", line)
        if (!(name in file) || rank(path) >= rank(file[name])) { file[name] = path; value[name] = line }
      }
      close(path)
    }
    $0 == "" { asking = 1; next }
    !asking { if (!read[rank($0)]++) load($0); next }
    {
      own = substr($0, length($1) + 2)
      counts = own == "/etc/sysctl.conf" || own ~ /^\/(etc|run|usr\/local\/lib|usr\/lib|lib)\/sysctl\.d\/[^\/]*$/
      print (counts && ($1 in file) && rank(file[$1]) > rank(own) ? file[$1] "=" value[$1] : "")
    }'
}

# sysctl_warn_of_boot OVERRIDE PATH VALUE
sysctl_warn_of_boot() {
  if [ "$1" ] && [ "${1#*=}" != "$3" ]; then
    warn_user "${1%%=*} sets this to ${1#*=}, and is read after $2: remove it there, or the value is lost at the next boot"
  fi
  case $2 in
    */sysctl.d/*.conf) ;;
    */sysctl.d/*) warn_user "$2 is not read at boot: its name must end in .conf" ;;
    /etc/sysctl.conf)
      [ -d /run/systemd/system ] || return 0
      for sysctl_file in /etc/sysctl.d/*.conf /usr/lib/sysctl.d/*.conf; do
        # shellcheck disable=SC3013
        [ ! "$sysctl_file" -ef "$2" ] || return 0
      done
      [ ! -e "$2" ] || warn_user "systemd does not read $2 at boot: use a file in /etc/sysctl.d"
      ;;
  esac
}
