# shellcheck shell=sh disable=SC2034,SC2154
# What a unit's [Install] section asks for, against the links that are there. `systemctl is-enabled` is content with any link.

# Sets $unit_wants, $unit_requires, $unit_aliases and $unit_also from $unit_paths.
systemd_read_install() {
  unit_wants='' unit_requires='' unit_aliases='' unit_also=''
  for unit_path in $unit_paths; do
    [ -r "$unit_path" ] || continue
    unit_section=''
    while IFS='=' read -r unit_key unit_value || [ "$unit_key" ]; do
      case $unit_section:$unit_key in
        *:'['*) unit_section=${unit_key%%]*} ;;
        '[Install:WantedBy' | '[Install:WantedBy ') unit_wants=${unit_value:+$unit_wants $unit_value} ;;
        '[Install:RequiredBy' | '[Install:RequiredBy ') unit_requires=${unit_value:+$unit_requires $unit_value} ;;
        '[Install:Alias' | '[Install:Alias ') unit_aliases=${unit_value:+$unit_aliases $unit_value} ;;
        '[Install:Also' | '[Install:Also ') unit_also="$unit_also $unit_value" ;;
      esac
    done <"$unit_path"
  done
}

# systemd_finds TEST NAME: whether NAME passes TEST in one of the folders of units.
systemd_finds() {
  for unit_folder in "$unit_home" "/usr/lib/systemd/$unit_scope" "/lib/systemd/$unit_scope" "/etc/systemd/$unit_scope"; do
    if test "$1" "$unit_folder/$2"; then return 0; fi
  done
  return 1
}

# systemd_is_linked wants|requires TARGET...
systemd_is_linked() {
  unit_relation=$1
  shift
  for unit_target; do
    # What holds a specifier, or names a template, only systemd can spell out.
    case $unit_target in *[!A-Za-z0-9:_.@-]* | *@.*) continue ;; esac
    systemd_finds -L "$unit_target.$unit_relation/$unit_id" || return
  done
}

# An alias that another unit has taken stays that one's.
systemd_has_aliases() {
  for unit_alias; do
    case $unit_alias in *[!A-Za-z0-9:_.-]* | "$unit_id") continue ;; *."${unit_id##*.}") ;; *) continue ;; esac
    systemd_finds -e "$unit_alias" || return
  done
}

# Sets $unit_file for a unit that systemd calls enabled.
# shellcheck disable=SC2086
systemd_judge_enabled() {
  systemd_read_install
  unit_file=partly
  if systemd_is_linked wants $unit_wants && systemd_is_linked requires $unit_requires && systemd_has_aliases $unit_aliases; then
    unit_file=true
  fi
}

# The same for an indirect one: either it merely has an alias and can be enabled like any other, or it only enables others.
systemd_judge_indirect() {
  systemd_read_install
  unit_file=false
  [ -z "$unit_wants$unit_requires" ] || return 0
  unit_others=' '
  for unit_other in $unit_also; do
    unit_others="$unit_others$(systemd_ctl is-enabled -- "$unit_other" 2>/dev/null </dev/null || :) "
  done
  case $unit_others in
    *' enabled '*'disabled '* | *' disabled'*' enabled '*) unit_file=others:mixed ;;
    *' enabled '*) unit_file=others:true ;;
    *' disabled '*) unit_file=others:false ;;
    *) unit_file=fixed ;;
  esac
}

# A unit without an [Install] section starts at boot only if another one pulls it in.
systemd_warn_if_unwanted() {
  case $(systemctl show -p WantedBy,RequiredBy,BoundBy,UpheldBy,TriggeredBy,BusName -- "$1" 2>/dev/null || echo '=?') in
    *=[!"$nl"]*) ;;
    *) warn_user "nothing starts $1 at boot: its unit needs an [Install] section with WantedBy=" ;;
  esac
}
