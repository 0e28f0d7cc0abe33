description: >-
  Accounts and databases of a MariaDB server. The client logs in as its option files say, by default as root over the
  socket.

kinds:
  mariadb_user:
    description: Keeps an account and its privileges. A new one with no password can log in only as the system account of its name.
    params:
      name: { type: string, required: true, pattern: '^\w[\w.-]{0,79}$', description: The user }
      client: { default: localhost, pattern: '^[a-z\d_.:%/-]+$', description: 'The hosts that it connects from, in lower case. `%` is any' }
      password: { type: string, secret: true, minLength: 1, description: Its password. The server gets only a hash of it }
      grants:
        default: {}
        description: 'All its privileges on each of `*.*`, `DATABASE.*` or `DATABASE.TABLE`. Those on anything else stay'
        propertyNames: { pattern: '^(\*\.\*|[\w%-]+\.(\*|[\w-]+))$' }
        additionalProperties: { type: array, items: { type: string, pattern: '^[A-Za-z_]+( [A-Za-z]+)*$' } }
      socket: &socket { type: string, pattern: '^/', description: The socket of the server }
      state: { default: present, enum: [present, absent], description: Whether the account exists }
    identity: mariadb-user:{{ name }}@{{ client }}{{ ':' ~ socket if socket is defined }}
    label: mariadb_user {{ name }}@{{ client }}{{ ' absent' if state == 'absent' }}
    check: |
      sql() { printf '%s\n' "$1" | mariadb -BNr {{ '--socket=' ~ socket if socket is defined }} 2>&1; }
      ask() { answer=$(sql "$1") || { cannot_look "MariaDB cannot be asked: $(echo "$answer" | tail -n 1)"; exit; }; }
      ask "select count(*) from mysql.user where user = '{{ name }}' and host = '{{ client }}'"
      {% if state == 'absent' %}
      [ "$answer" = 0 ] || { echo 'exists, wanted absent'; exit 1; }
      {% else %}
      [ "$answer" != 0 ] || { echo missing; exit 1; }
      {% if password is defined %}
      octal=$(printf %s {{ password }} | sha1sum | cut -c1-40 | sed 's/../0x& /g' | { read -r bytes && printf '\\%o' $bytes; })
      ask "show create user '{{ name }}'@'{{ client }}'"
      case $answer in *"'*$(printf "$octal" | sha1sum | cut -c1-40 | tr a-f A-F)'"*) ;; *) drift 'the password differs' ;; esac
      {% endif %}
      ask "show grants for '{{ name }}'@'{{ client }}'"
      tidy() { tr , '\n' | sed 's/^ *//; s/^ALL PRIVILEGES$/ALL/; s/^REPLICATION CLIENT$/BINLOG MONITOR/; /^USAGE$/d; /^$/d' | sort -u | paste -sd,; }
      {% for object, privileges in grants.items() %}
      has=$(printf '%s\n' "$answer" | tr -d '`' | awk -v on=' ON {{ object }} TO ' '
        (at = index($0, on)) { print substr($0, 7, at - 7); if (/ WITH GRANT OPTION/) print "GRANT OPTION" }' | tidy)
      wanted=$(echo {{ privileges | join(',') | upper }} | tidy)
      [ "$has" = "$wanted" ] || drift "on {{ object }} it has ${has:-nothing}, wanted ${wanted:-nothing}"
      {% endfor %}
      {% endif %}
    apply: |
      sql() { printf '%s\n' "$1" | mariadb -BNr {{ '--socket=' ~ socket if socket is defined }}; }
      account="'{{ name }}'@'{{ client }}'"
      {% if state == 'absent' %}
      sql "drop user if exists $account" || fail_unchanged 'the account was not dropped'
      {% else %}
      # Preparing a statement finds an unknown privilege before anything has changed.
      {% for object, privileges in grants.items() %}
      {% for privilege in privileges %}
      sql "prepare trial from \"grant {{ privilege }} on *.* to $account\"" 2>/dev/null ||
        fail_unchanged 'MariaDB knows no privilege {{ privilege }}'
      {% endfor %}
      {% endfor %}
      old=$(sql "show create user $account" 2>/dev/null) || old=
      {% if password is defined %}
      octal=$(printf %s {{ password }} | sha1sum | cut -c1-40 | sed 's/../0x& /g' | { read -r bytes && printf '\\%o' $bytes; })
      login="mysql_native_password using '*$(printf "$octal" | sha1sum | cut -c1-40 | tr a-f A-F)'"
      for plugin in $(printf '%s\n' "$old" | grep -oE ' (VIA|OR) [a-z0-9_]+' | cut -d ' ' -f 3); do
        case $plugin in
          mysql_native_password) ;;
          unix_socket) login="$login or unix_socket" ;;
          *) fail_unchanged "the account logs in with $plugin, which a password from here would replace" ;;
        esac
      done
      [ -z "$old" ] || sql "alter user $account identified via $login"
      {% else %}
      login=unix_socket
      {% endif %}
      [ "$old" ] || sql "create user $account identified via $login"
      {% for object, privileges in grants.items() %}
      object={{ object | regex_replace('([^.*]+)', '`\\1`') }}
      wanted=$(echo {{ privileges | join(',') | upper }} | sed 's/ALL PRIVILEGES/ALL/; s/REPLICATION CLIENT/BINLOG MONITOR/')
      has=$(sql "show grants for $account" | awk -v on=" ON $object TO " '
        (at = index($0, on)) { print substr($0, 7, at - 7); if (/ WITH GRANT OPTION/) print "GRANT OPTION" }')
      printf '%s\n' "$has" | tr , '\n' | sed 's/^ *//; s/^ALL PRIVILEGES$/ALL/' | while read -r privilege; do
        case ,$wanted,,USAGE, in *",$privilege,"*) continue ;; esac
        case ,$wanted,:$privilege in *:'GRANT OPTION') ;; *,ALL,*) continue ;; esac
        sql "revoke $privilege on $object from $account"
      done
      {% for privilege in privileges %}
      sql "grant {{ privilege }} on $object to $account"
      {% endfor %}
      {% endfor %}
      {% endif %}

  mariadb_db:
    description: Keeps a database. Another character set or collation holds for new tables only.
    params:
      name: { type: string, required: true, pattern: '^\w[\w-]{0,63}$', description: The database }
      encoding: { type: string, pattern: '^[a-z\d]+$', description: 'Its character set, such as `utf8mb4`' }
      collation: { type: string, pattern: '^[a-z\d_]+$', description: 'Such as `utf8mb4_unicode_ci`' }
      socket: *socket
      state: { default: present, enum: [present, absent], description: '`absent` drops it with all its data' }
    identity: mariadb-db:{{ name }}{{ ':' ~ socket if socket is defined }}
    label: mariadb_db {{ name }}{{ ' absent' if state == 'absent' }}
    check: |
      found=$(mariadb -BN {{ '--socket=' ~ socket if socket is defined }} 2>&1 <<'SQL'
      select default_character_set_name, default_collation_name from information_schema.schemata where schema_name = '{{ name }}'
      SQL
      ) || { cannot_look "MariaDB cannot be asked: $(echo "$found" | tail -n 1)"; exit; }
      {% if state == 'absent' %}
      [ -z "$found" ] || drift 'exists, wanted absent'
      {% else %}
      [ "$found" ] || { echo missing; exit 1; }
      # utf8 is another name for utf8mb3.
      set -- $(echo "$found" | sed 's/utf8mb3/utf8/g')
      {% if encoding is defined %}
      [ "$1" = {{ encoding | replace('utf8mb3', 'utf8') }} ] || drift "encoding $1, wanted {{ encoding }}"
      {% endif %}
      {% if collation is defined %}
      [ "$2" = {{ collation | replace('utf8mb3', 'utf8') }} ] || drift "collation $2, wanted {{ collation }}"
      {% endif %}
      {% endif %}
    apply: |
      mariadb {{ '--socket=' ~ socket if socket is defined }} <<'SQL' || fail_unchanged 'the database was not changed'
      {% if state == 'absent' %}
      drop database if exists `{{ name }}`;
      {% else %}
      {% set options = (' character set ' ~ encoding if encoding is defined else '') ~ (' collate ' ~ collation if collation is defined else '') %}
      create database if not exists `{{ name }}`{{ options }};
      {{ 'alter database `' ~ name ~ '`' ~ options ~ ';' if options }}
      {% endif %}
      SQL

tasks: {}
