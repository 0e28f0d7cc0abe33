# shellcheck shell=sh disable=SC2034,SC2154,SC2016
# debconf's own programs either lock and write its database, or hide passwords, so its modules are asked.

# The observer. For each question: "seen|unseen default|answered OWNERS VALUE", "missing", or "unknown".
debconf_answers() {
  perl -e '
    use Debconf::Db; use Debconf::Question; use Debconf::Template;
    Debconf::Db->load(readonly => "true");
    for (@ARGV) {
      my $question = Debconf::Question->get($_) or print("missing\n"), next;
      my ($value, $default) = map { $_ // "" } $question->value, $question->template->default;
      print join(" ", $question->flag("seen") eq "true" ? "seen" : "unseen", $value eq $default ? "default" : "answered",
        $question->owners =~ s/, /,/gr || "-", $value =~ s/\n/\\n/gr), "\n";
    }' -- "$@" 2>/dev/null || for debconf_question; do echo unknown; done
}

debconf_parse() {
  debconf_seen=${1%% *} debconf_value=${1#* }
  debconf_origin=${debconf_value%% *} debconf_value=${debconf_value#* }
  debconf_owners=${debconf_value%% *} debconf_value=${debconf_value#* }
  case $debconf_seen in seen | unseen | missing) return 0 ;; esac
  if command -v debconf-communicate >/dev/null; then
    cannot_look "debconf's database cannot be read"
  else
    cannot_look 'this host has no debconf'
  fi
  return 1
}

debconf_sees_passwords() {
  [ "$(id -u)" != 0 ] || return 0
  cannot_look "only root can read debconf's passwords"
  return 1
}

# debconf_check OBSERVED PACKAGE TYPE VALUE. Values are left to the diff, which knows about secrets.
debconf_check() {
  debconf_parse "$1" || return 0
  [ "$3" != password ] || debconf_sees_passwords || return 0
  if [ "$debconf_seen" = missing ]; then
    drift 'not answered'
  elif ! debconf_has_value "$2" "$3" "$4"; then
    drift 'the answer differs'
  elif [ "$debconf_seen" = unseen ]; then
    drift 'not marked as answered'
  else
    case ,$debconf_owners, in *",$2,"*) ;; *) drift "not answered for $2" ;; esac
  fi
}

debconf_has_value() {
  [ "$debconf_value" != "$3" ] || return 0
  case $2:$debconf_seen:$debconf_value in
    multiselect:*) [ "$(debconf_choices "$debconf_value")" = "$(debconf_choices "$3")" ] ;;
    # A package wipes a password once it has used it.
    password:seen:) dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed ;;
    *) return 1 ;;
  esac
}

debconf_choices() {
  printf '%s\n' "$1" | tr , '\n' | sed 's/^ *//' | sort
}

debconf_check_absent() {
  debconf_parse "$1" || return 0
  case $debconf_seen:$debconf_origin in
    missing:*) debconf_sees_passwords || : ;;
    unseen:default) ;;
    *) drift 'answered, wanted absent' ;;
  esac
}

# debconf_send LOCK_SECONDS TEXT PROGRAM...
debconf_send() {
  lock_limit=$1 lock_waited=0 debconf_text=$2
  shift 2
  until debconf_said=$(printf '%s\n' "$debconf_text" | LC_ALL=C DEBIAN_FRONTEND=noninteractive "$@" 2>&1); do
    case $debconf_said in *'locked by another process'*) ;; *) fail "$debconf_said" ;; esac
    (manager_await_lock "debconf's database, which another process holds") || fail_unchanged 'nothing was changed'
    lock_waited=$((lock_waited + 1))
  done
}
