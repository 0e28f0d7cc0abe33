# shellcheck shell=sh disable=SC2034,SC2154
# Runs as the login account. $u_runner is the runner's source, and $u_greeting marks the lines meant for urk.
# $u_way to become root is sudo, sudo-terminal or doas; empty to stay the login.

u_login=$(id)
printf '\n%s login %s\n%s home %s\n%s ssh %s\n' \
  "$u_greeting" "$u_login" "$u_greeting" "$HOME" "$u_greeting" "${SSH_CONNECTION-}" >&2
if [ -z "$u_way" ] || [ "${u_login%%[( ]*}" = uid=0 ]; then
  eval "$u_runner"
  exit
fi
for u_name in sudo doas script; do
  if command -v "$u_name" >/dev/null; then echo "$u_greeting has-$u_name" >&2; fi
done
command -v sudo >/dev/null || u_way=doas
command -v "${u_way%-*}" >/dev/null || exit 1
echo "$u_greeting way $u_way" >&2

# The password is sent only in answer to a prompt, so no script can ever read it.
u_prompt="$u_greeting password
"
u_root="echo $u_greeting root >&2"
[ "$u_way" != sudo ] || exec sudo -S -H -p "$u_prompt" sh -c "$u_root; exec sh"
if [ "$u_way" = doas ] && doas -n sh -c : </dev/null; then exec doas -n sh -c "$u_root; exec sh"; fi
command -v script >/dev/null || exit 1

# `script` lends a terminal, and the three streams go past it as 4, 5 and 6. The runner leaves the terminal's session,
# so that steps have no terminal here either, and its end hangs up no daemon.
u_root="$u_root; setsid sh; exit 0"
u_streams='<&4 >&5 2>&6 4<&- 5>&- 6>&-'
if [ "$u_way" = sudo-terminal ]; then
  SHELL=/bin/sh exec script -qc "exec sudo -S -H -p '$u_prompt' sh -c '$u_root' $u_streams" /dev/null \
    4<&0 5>&1 6>&2 </dev/null >/dev/null
fi

# doas reads a password only from its terminal. Lines are typed there up to an empty one, which root waits for:
# from then on the input is root's alone.
u_root="echo $u_greeting admitted >&2; read -r _ </dev/tty; $u_root"
u_refuse="echo $u_greeting refused"
echo "$u_greeting typing" >&2
{
  while IFS= read -r u_typed && printf '%s\n' "$u_typed" && [ "$u_typed" ]; do :; done 4<&- 5>&- 6>&- | {
    SHELL=/bin/sh script -qc "stty -echo; doas sh -c '$u_root' $u_streams || $u_refuse >&6" /dev/null || $u_refuse
  } >&2
} 4<&0 5>&1 6>&2
exit
