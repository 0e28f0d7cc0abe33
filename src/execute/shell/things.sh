# shellcheck shell=sh disable=SC2034,SC2154
# A marker says that a step ran, not that nothing has undone it. So `.things/KEY` lists, for an identity that some step
# does not check, the steps that agree with its last change: the one that made it, those that its run had passed
# before, and those that were done after it. A dry run keeps its lists in u_thing_KEY. An empty list says nothing.

urk_read_thing() {
  eval "u_thing=\${u_thing_$1-}"
  [ "$u_thing" ] || [ ! -f "$u_state/.things/$1" ] || read -r u_thing <"$u_state/.things/$1"
  case " ${u_thing:-$u_hash} " in *" $u_hash "*) ;; *) return 1 ;; esac
}

urk_write_thing() {
  if [ "$u_mode" = apply ] || [ "$u_mode$3" = adoptagree ]; then
    [ -d "$u_state/.things" ] || mkdir "$u_state/.things" || urk_unwritable || return
    urk_replace "$u_state/.things/$1" "$2"
  else
    eval "u_thing_$1=\$2"
  fi
}

# Succeeds if another step has changed what this one declares.
urk_displaced() {
  for u_name in $u_things; do urk_read_thing "$u_name" || return 0; done
  return 1
}

urk_touch_things() {
  for u_name in $u_things; do
    [ "$u_rerun" != on_drift ] || [ -e "$u_state/.things/$u_name" ] || continue
    eval "u_thing=\"\${u_agreeing_$u_name-} $u_hash\"; u_agreeing_$u_name=\$u_thing"
    urk_remember "$u_state/.things/$u_name"
    urk_write_thing "$u_name" "$u_thing" change || return
  done
}

urk_agree() {
  for u_name in $u_things; do
    eval "u_agreeing_$u_name=\"\${u_agreeing_$u_name-} $u_hash\""
    if ! urk_read_thing "$u_name"; then
      urk_write_thing "$u_name" "$u_thing $u_hash" agree || return
    elif [ ! -e "$u_state/.things/$u_name" ] && urk_writing; then
      urk_write_thing "$u_name" '' agree || return
    fi
  done
}
