# shellcheck shell=sh
# Runs before the rest is read, which a Korn shell may not even parse. Those close the runner's descriptors for its
# children. In posh printf is a program, whose arguments every account can see.
if { [ "${KSH_VERSION-}" ] && command -v whence >/dev/null; } || [ "${POSH_VERSION-}" ]; then
  echo "sh is $(readlink -f "/proc/$$/exe") here, which urk cannot use. Make sh a link to dash, bash or BusyBox." >&2
  exit 1
fi
