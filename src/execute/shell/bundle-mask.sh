# shellcheck shell=sh
# A bundle that holds secrets has no controller to mask them, so it filters its own output.

# From here on, the arguments are masked in all that this shell and its children print.
urk_mask_output() {
  if ! u_pipes=$(mktemp -d 2>/dev/null || mktemp -d /dev/shm/urk.XXXXXX) || ! mkfifo -m 666 "$u_pipes/1" "$u_pipes/2"; then
    echo 'urk: this script needs a temporary folder to mask its secrets. Set TMPDIR' >&2
    exit 1
  fi
  u_last_line="urk-end-${u_pipes##*/}"
  urk_mask_lines "$@" <"$u_pipes/1" &
  u_output_masker=$!
  urk_mask_lines "$@" <"$u_pipes/2" >&2 &
  u_error_masker=$!
  exec >"$u_pipes/1" 2>"$u_pipes/2"
  rm -r "$u_pipes"
  # A daemon may keep the pipes open, so the end is a line and not the end of the input.
  trap 'echo "$u_last_line"; echo "$u_last_line" >&2; wait "$u_output_masker" "$u_error_masker"' EXIT
}

urk_mask_lines() {
  trap '' INT TERM HUP
  LC_ALL=C
  u_colour=$(printf '\033[')
  while IFS= read -r u_line; do
    case $u_line in
      "$u_last_line") break ;;
      *"$u_last_line") urk_print_masked "${u_line%"$u_last_line"}" "$@" && break ;;
      *) urk_print_masked "$u_line" "$@" ;;
    esac
  done
  # Such a daemon must not die of a broken pipe.
  exec 3<&0 >/dev/null 2>&1
  cat <&3 &
}

# Prints the line $1 without the other arguments. Colours may part a secret, so a line with one loses them.
urk_print_masked() {
  u_whole=$1 u_rest=$1 u_plain=''
  shift
  while :; do
    case $u_rest in *"$u_colour"*[mK]*) ;; *) break ;; esac
    u_plain=$u_plain${u_rest%%"$u_colour"*}
    u_rest=${u_rest#*"$u_colour"}
    u_rest=${u_rest#*[mK]}
  done
  u_plain=$u_plain$u_rest
  for u_secret; do
    case $u_plain in *"$u_secret"*) urk_without_secret "$u_plain" ;; *)
      case $u_whole in *"$u_secret"*) urk_without_secret "$u_whole" ;; esac
      ;;
    esac
  done
  printf '%s\n' "$u_whole"
}

urk_without_secret() {
  u_rest=$1 u_plain=''
  while :; do
    case $u_rest in *"$u_secret"*) ;; *) break ;; esac
    u_plain=$u_plain${u_rest%%"$u_secret"*}'********'
    u_rest=${u_rest#*"$u_secret"}
  done
  u_plain=$u_plain$u_rest
  u_whole=$u_plain
}
