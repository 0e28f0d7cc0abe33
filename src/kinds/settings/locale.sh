# shellcheck shell=sh disable=SC2154,SC2016
# A locale's key is its name as glibc lists it: en_US.UTF-8 is en_US.utf8.

# The observer: `yes` or `no` for each key, or `?`.
locale_states() {
  if ! command -v locale >/dev/null; then
    locale_all=
  elif ! locale_all=$(locale -a); then
    for locale_key; do echo '?'; done
    return
  fi
  for locale_key; do
    # Before glibc 2.35, Debian's C.UTF-8 is listed in that spelling.
    case $locale_key in *.utf8) locale_other=${locale_key%.utf8}.UTF-8 ;; *) locale_other=$locale_key ;; esac
    case $nl$locale_all$nl in *"$nl$locale_key$nl"* | *"$nl$locale_other$nl"*) echo yes ;; *) echo no ;; esac
  done
}

# locale_wish NAME KEY present|absent DEFAULT
locale_wish() {
  locale_name=$1 locale_key=$2 locale_state=$3 locale_default=$4 locale_file=/etc/locale.conf
  [ ! -e /etc/debian_version ] || locale_file=/etc/default/locale
}

# locale_scan FILE ACTIONS: awk over a list of locales. `ours` holds on this one's line, and `off` if that is a comment.
locale_scan() {
  LC_ALL=C awk -v wanted="$locale_key" -v entry="${locale_entry-}" '
    function key(name,  set) {
      if (!match(name, /\.[^@]*/)) return name
      set = tolower(substr(name, RSTART + 1, RLENGTH - 1)); gsub(/[^a-z0-9]/, "", set)
      return substr(name, 1, RSTART) set substr(name, RSTART + RLENGTH)
    }
    # The entry "en_IN UTF-8" makes en_IN.UTF-8 too.
    function full(name, set) { if (name !~ /\./ && !sub(/@/, "." set "@", name)) name = name "." set; return name }
    {
      line = $0; off = sub(/^[ \t]*#[ \t]*/, "", line)
      ours = split(line, word, /[ \t]+/) >= 2 && (key(word[1]) == wanted || key(full(word[1], word[2])) == wanted)
    }
    '"$2" "$1"
}

# Debian makes the locales of /etc/locale.gen anew at each upgrade of libc, and drops the others.
locale_is_listed() {
  [ "$(locale_scan /etc/locale.gen 'ours && !off')" ]
}

locale_needs_listing() {
  case $locale_key in C | C.* | POSIX) return 1 ;; esac
  [ -f /etc/locale.gen ] && ! locale_is_listed
}

# locale_variable NAME FILE
locale_variable() {
  [ ! -r "$2" ] || sed -n "s/^[[:space:]]*\(export  *\)\{0,1\}$1=[\"']*\([^\"' ]*\).*/\2/p" "$2" | tail -n 1
}

locale_is_default() {
  locale_lang=$(locale_variable LANG "$locale_file")
  [ "$locale_lang" = "$locale_name" ] || [ "$locale_lang" = "$locale_key" ]
}

# locale_differences SEEN REPORT: calls REPORT with the text for a check, and a line for a diff.
locale_differences() {
  if [ "$locale_state" = absent ]; then
    [ "$1" = no ] || "$2" 'exists, wanted absent' "-$locale_name"
    if [ -f /etc/locale.gen ] && locale_is_listed; then "$2" 'is in /etc/locale.gen' "-$locale_name in /etc/locale.gen"; fi
    return 0
  fi
  [ "$1" = yes ] || "$2" missing "+$locale_name"
  if locale_needs_listing; then "$2" 'is not in /etc/locale.gen' "+$locale_name in /etc/locale.gen"; fi
  [ -z "$locale_default" ] || locale_is_default || "$2" 'is not the default' "+LANG=$locale_name in $locale_file"
}

locale_check() {
  for locale_path in /etc/locale.gen "$locale_file"; do
    if [ ! -e "$locale_path" ] || [ -r "$locale_path" ]; then continue; fi
    cannot_look "cannot read $locale_path"
    return
  done
  [ -z "$locale_default" ] || locale_warn_of_lc_all
  if [ "$1" = '?' ]; then cannot_look 'cannot list the locales'; else locale_differences "$1" locale_drift; fi
}

locale_warn_of_lc_all() {
  for locale_path in "$locale_file" /etc/environment; do
    locale_lang=$(locale_variable LC_ALL "$locale_path")
    case $locale_lang in '' | "$locale_name" | "$locale_key") continue ;; esac
    warn_user "$locale_path sets LC_ALL=$locale_lang, which overrides the default locale"
  done
}

locale_drift() {
  drift "$1"
}

locale_show() {
  printf '%s\n' "$2"
}

# With localedef, since locale-gen would drop what was made by hand.
locale_add() {
  if [ "$1" != yes ] || locale_needs_listing; then
    [ -f /usr/share/i18n/SUPPORTED ] ||
      fail_unchanged 'this host cannot make locales: install locales, or on Red Hat the glibc-langpack of the language'
    locale_entry=$(locale_scan /usr/share/i18n/SUPPORTED 'ours && !off { print word[1], word[2]; exit }')
    [ "$locale_entry" ] || fail_unchanged "there is no locale $locale_name; /usr/share/i18n/SUPPORTED lists them"
    if locale_needs_listing; then
      write_file /etc/locale.gen '' '' '' locale_print_list \
        'ours && !done { $0 = entry; done = 1 } { print } END { if (!done) print entry }'
    fi
  fi
  if [ "$1" != yes ]; then
    note_change
    locale_input=${locale_entry%%[. @]*}
    case $locale_name in *@*) locale_input=$locale_input@${locale_name#*@} ;; esac
    # 1 says that there were warnings.
    localedef -c -i "$locale_input" -f "${locale_entry#* }" "${locale_entry% *}" || [ $? = 1 ]
  fi
  [ -z "$locale_default" ] || locale_is_default || write_file "$locale_file" '' '' '' locale_print_default
}

locale_remove() {
  ! locale_is_default || fail_unchanged "not removing $locale_name: $locale_file makes it the default"
  if [ -d "/usr/lib/locale/$locale_key" ] || [ -d "/usr/lib/locale/$locale_name" ]; then
    fail_unchanged "not removing $locale_name: a package brings it"
  fi
  if [ -f /etc/locale.gen ] && locale_is_listed; then
    write_file /etc/locale.gen '' '' '' locale_print_list 'ours && !off { $0 = "# " $0 } { print }'
  fi
  [ "$1" = no ] || localedef --delete-from-archive "$locale_key"
}

locale_print_list() {
  locale_scan "$write_old" "$1"
}

locale_print_default() {
  awk -v line="LANG=$locale_name" '
    /^[ \t]*(export +)?LANG=/ { sub(/LANG=.*/, line); done = 1 }
    { print }
    END { if (!done) print line }' "${write_old:-/dev/null}"
}
