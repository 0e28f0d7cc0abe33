description: The modules of Debian's Apache.

kinds:
  apache_module:
    description: >-
      Keeps a module enabled, with those that it needs, or disabled. Enabling an MPM disables the other one. Put
      `restart: apache2` below.
    params:
      name: { type: string, required: true, pattern: '^\w[\w.-]*$', description: 'The module as `a2enmod` names it, such as `rewrite`' }
      validate: { default: true, description: Undoes the change if Apache then refuses a configuration that it took before }
      state: { default: present, enum: [present, absent], description: '`absent` fails while an enabled module needs it' }
    identity: apache-module:{{ name }}
    label: apache_module {{ name }}{{ ' absent' if state == 'absent' }}
    check: |
      cd /etc/apache2/mods-enabled 2>/dev/null || { cannot_look '/etc/apache2/mods-enabled cannot be read; is Apache installed?'; exit; }
      name={{ name }}
      # With a threaded MPM, a2enmod takes cgi to mean cgid.
      [ "$name" != cgi ] || [ -e cgi.load ] || [ -e mpm_prefork.load ] || name=cgid
      {% if state == 'absent' %}
      [ ! -e "$name.load" ] && [ ! -L "$name.load" ] || drift 'enabled, wanted absent'
      {% else %}
      [ -e "$name.load" ] || { echo 'not enabled'; exit 1; }
      [ -e "$name.conf" ] || [ ! -e "../mods-available/$name.conf" ] || drift 'its configuration is not enabled'
      {% endif %}
    apply: |
      cd /etc/apache2
      name={{ name }}
      [ "$name" != cgi ] || [ -e mods-enabled/cgi.load ] || [ -e mods-enabled/mpm_prefork.load ] || name=cgid
      {% if state == 'present' %}
      [ -e "mods-available/$name.load" ] || fail_unchanged "Apache has no module $name; is its package installed?"
      {% endif %}
      was_valid=
      ! {{ 'true' if validate else 'false' }} || ! apache2ctl configtest 2>/dev/null || was_valid=1
      # a2enmod also notes what the administrator chose, which later upgrades of the module respect.
      old=$(mktemp -d)
      trap 'rm -rf "$old"' EXIT
      cp -a mods-enabled /var/lib/apache2/module "$old"
      undo() {
        find mods-enabled /var/lib/apache2/module -mindepth 1 | while read -r path; do
          kept=$old/${path#/var/lib/apache2/}
          [ -e "$kept" ] || [ -L "$kept" ] || rm -rf "$path"
        done
        cp -a "$old/mods-enabled" . && cp -a "$old/module" /var/lib/apache2 || fail "$1"
        fail_unchanged "$1"
      }
      {% if state == 'absent' %}
      needing=$(grep -lsE "^# Depends:(.*[ ,])?$name([ ,]|\$)" mods-enabled/*.load | sed 's|.*/||; s/\.load$//' | paste -sd ' ')
      [ -z "$needing" ] || fail_unchanged "$name is needed by $needing"
      # Without -f it asks about some modules. With it, it would take those that need this one along.
      a2dismod -q -f "$name" || undo "$name could not be disabled"
      {% else %}
      case $name in mpm_event | mpm_worker | mpm_prefork)
        for other in mpm_event mpm_worker mpm_prefork; do
          [ "$other" = "$name" ] || [ ! -e "mods-enabled/$other.load" ] || a2dismod -q "$other" || undo "$other could not be disabled"
        done
        ;;
      esac
      a2enmod -q "$name" || undo "$name could not be enabled"
      {% endif %}
      [ -z "$was_valid" ] || apache2ctl configtest || undo "Apache refuses its configuration after this change to $name, so it is undone"

tasks: {}
