description: >-
  Roles and databases of a PostgreSQL server. Root acts as `postgres`, unless `PGHOST` or `PGUSER` in the step's `env`
  say how to log in.

kinds:
  postgresql_user:
    description: Keeps a role. What the step does not give stays as it is.
    params:
      name: { type: string, required: true, pattern: &name '^\w[\w.@-]{0,62}$', description: The role }
      password:
        type: string
        secret: true
        pattern: '^[ -~]+$'
        description: Its password, in ASCII. The server gets only a hash of it
      login: { type: boolean, description: Whether it can log in. A new role can }
      superuser: { type: boolean, description: Whether it may do everything }
      createdb: { type: boolean, description: Whether it may make databases }
      createrole: { type: boolean, description: Whether it may make roles }
      replication: { type: boolean, description: Whether it may stream changes }
      connection_limit: { type: integer, minimum: -1, description: Its connections at a time; -1 is any number }
      member_of: { default: [], items: { type: string, pattern: *name }, description: Roles that it is added to }
      port: &port { type: integer, minimum: 1, maximum: 65535, description: The port of the server }
      state: { default: present, enum: [present, absent], description: '`absent` fails while the role owns anything' }
    identity: postgresql-user:{{ name }}{{ ':' ~ port if port is defined }}
    label: postgresql_user {{ name }}{{ ' absent' if state == 'absent' }}
    check: |
      [ "$(id -u)${PGHOST-}${PGUSER-}" != 0 ] || set -- runuser -u postgres --
      sql() { (cd / && "$@" psql -XAtqw -vON_ERROR_STOP=1 -d postgres {{ '--port=' ~ port if port is defined }} 2>&1); }
      differences=$(sql "$@" <<'SQL'
      {% if state == 'absent' %}
      select 'exists, wanted absent' from pg_roles where rolname = '{{ name }}';
      {% else %}
      select 'missing' where not exists (select from pg_roles where rolname = '{{ name }}');
      {% for field, column, wanted in [
        ['login', 'rolcanlogin', login | default('')], ['superuser', 'rolsuper', superuser | default('')],
        ['createdb', 'rolcreatedb', createdb | default('')], ['createrole', 'rolcreaterole', createrole | default('')],
        ['replication', 'rolreplication', replication | default('')],
        ['connection_limit', 'rolconnlimit', connection_limit | default('')]] if wanted is not string %}
      select '{{ field }} ' || {{ column }} || ', wanted {{ wanted }}' from pg_roles
      where rolname = '{{ name }}' and {{ column }} <> {{ wanted }};
      {% endfor %}
      {% for other in member_of %}
      select 'not a member of {{ other }}' from pg_roles r where rolname = '{{ name }}' and not exists (
        select from pg_auth_members where member = r.oid and pg_get_userbyid(roleid) = '{{ other }}');
      {% endfor %}
      {% endif %}
      SQL
      ) || { cannot_look "PostgreSQL cannot be asked: $(echo "$differences" | head -n 1)"; exit; }
      [ -z "$differences" ] || { echo "$differences"; exit 1; }
      {% if password is defined and state == 'present' %}
      stored=$(printf "select rolpassword from pg_authid where rolname = '%s'" {{ name }} | sql "$@") ||
        { cannot_look "its password cannot be compared: $stored"; exit; }
      ROLE={{ name }} PASSWORD={{ password }} STORED=$stored perl -e '
        use Digest::SHA qw(sha256 hmac_sha256); use Digest::MD5 qw(md5_hex); use MIME::Base64;
        ($password, $_) = @ENV{"PASSWORD", "STORED"};
        exit 0 if $_ eq $password or $_ eq "md5" . md5_hex($password . $ENV{ROLE});
        ($rounds, $salt, $stored) = /^SCRAM-SHA-256\$(\d+):([^\$]+)\$([^:]+)/;
        $key = $block = hmac_sha256(decode_base64($salt) . "\0\0\0\1", $password);
        $key ^= $block = hmac_sha256($block, $password) for 2 .. $rounds;
        exit 0 if $stored eq encode_base64(sha256(hmac_sha256("Client Key", $key)), "");
        print "the password differs\n"; exit 1'
      {% endif %}
    apply: |
      [ "$(id -u)${PGHOST-}${PGUSER-}" != 0 ] || set -- runuser -u postgres --
      set -- "$@" psql -XAtqw -vON_ERROR_STOP=1 -d postgres {{ '--port=' ~ port if port is defined }}
      cd /
      "$@" --single-transaction --file=- <<'SQL' || fail_unchanged 'the role was not changed'
      {% if state == 'absent' %}
      drop role if exists "{{ name }}";
      {% else %}
      select 'create role "{{ name }}" login' where not exists (select from pg_roles where rolname = '{{ name }}') \gexec
      {% for field, wanted in [
        ['login', login | default('')], ['superuser', superuser | default('')], ['createdb', createdb | default('')],
        ['createrole', createrole | default('')], ['replication', replication | default('')]] if wanted is not string %}
      alter role "{{ name }}" {{ '' if wanted else 'no' }}{{ field }};
      {% endfor %}
      {% if connection_limit is defined %}
      alter role "{{ name }}" connection limit {{ connection_limit }};
      {% endif %}
      {% for other in member_of %}
      grant "{{ other }}" to "{{ name }}";
      {% endfor %}
      {% endif %}
      SQL
      {% if password is defined and state == 'present' %}
      # With no terminal, \password reads both answers from its input. It hashes them itself.
      said=$(printf '%s\n' {{ password }} {{ password }} | "$@" -c '\password "{{ name }}"' 2>&1) || fail "$said"
      {% endif %}

  postgresql_db:
    description: Keeps a database. One with another encoding or locale is never made again; the step fails.
    params:
      name: { type: string, required: true, pattern: *name, description: The database }
      owner: { type: string, pattern: *name, description: The role that owns it }
      encoding: { type: string, pattern: '^[\w-]+$', description: 'Such as `UTF8`' }
      locale: { type: string, pattern: '^[\w.@-]+$', description: 'Such as `C.UTF-8`' }
      template: { type: string, pattern: *name, description: What a new one is copied from }
      extensions: { default: [], items: { type: string, pattern: *name }, description: Extensions that are added to it }
      port: *port
      state: { default: present, enum: [present, absent], description: '`absent` drops it with all its data' }
    identity: postgresql-db:{{ name }}{{ ':' ~ port if port is defined }}
    label: postgresql_db {{ name }}{{ ' absent' if state == 'absent' }}
    check: |
      [ "$(id -u)${PGHOST-}${PGUSER-}" != 0 ] || set -- runuser -u postgres --
      cd /
      differences=$("$@" psql -XAtqw -vON_ERROR_STOP=1 -d postgres {{ '--port=' ~ port if port is defined }} 2>&1 <<'SQL'
      select exists (select from pg_database where datname = '{{ name }}') as there \gset
      {% if state == 'absent' %}
      select 'exists, wanted absent' where :'there';
      {% else %}
      select 'missing' where not :'there'::boolean;
      \if :there
      \connect -reuse-previous=on "dbname={{ name if extensions else 'postgres' }}"
      {% if owner is defined %}
      select 'owner ' || pg_get_userbyid(datdba) || ', wanted {{ owner }}' from pg_database
      where datname = '{{ name }}' and pg_get_userbyid(datdba) <> '{{ owner }}';
      {% endif %}
      {% if encoding is defined %}
      select 'encoding ' || pg_encoding_to_char(encoding) || ', wanted {{ encoding }}' from pg_database
      where datname = '{{ name }}' and encoding <> pg_char_to_encoding('{{ encoding }}');
      {% endif %}
      {% if locale is defined %}
      select 'locale ' || datcollate || ', wanted {{ locale }}' from pg_database
      where datname = '{{ name }}' and replace(lower(datcollate), '-', '') <> replace(lower('{{ locale }}'), '-', '');
      {% endif %}
      {% for extension in extensions %}
      select 'no extension {{ extension }}' where not exists (select from pg_extension where extname = '{{ extension }}');
      {% endfor %}
      \endif
      {% endif %}
      SQL
      ) || { cannot_look "PostgreSQL cannot be asked: $(echo "$differences" | head -n 1)"; exit; }
      [ -z "$differences" ] || { echo "$differences"; exit 1; }
    apply: |
      [ "$(id -u)${PGHOST-}${PGUSER-}" != 0 ] || set -- runuser -u postgres --
      set -- "$@" psql -XAtqw -vON_ERROR_STOP=1 {{ '--port=' ~ port if port is defined }}
      cd /
      {% if state == 'absent' %}
      "$@" -d postgres -c 'drop database if exists "{{ name }}"' || fail_unchanged 'the database was not dropped'
      {% else %}
      obstacles=$("$@" -d postgres <<'SQL'
      {% if encoding is defined %}
      select 'its encoding cannot be changed from ' || pg_encoding_to_char(encoding) from pg_database
      where datname = '{{ name }}' and encoding <> pg_char_to_encoding('{{ encoding }}');
      {% endif %}
      {% if locale is defined %}
      select 'its locale cannot be changed from ' || datcollate from pg_database
      where datname = '{{ name }}' and replace(lower(datcollate), '-', '') <> replace(lower('{{ locale }}'), '-', '');
      {% endif %}
      {% for extension in extensions %}
      select 'the server has no extension {{ extension }}'
      where not exists (select from pg_available_extensions where name = '{{ extension }}');
      {% endfor %}
      SQL
      )
      [ -z "$obstacles" ] || fail_unchanged "$obstacles"
      "$@" -d postgres <<'SQL' || fail_unchanged 'the database was not changed'
      select exists (select from pg_database where datname = '{{ name }}') as there \gset
      \if :there
      {% if owner is defined %}
      alter database "{{ name }}" owner to "{{ owner }}";
      {% endif %}
      \else
      create database "{{ name }}"
        template "{{ template | default('template0' if encoding is defined or locale is defined else 'template1') }}"
        {{ 'owner "' ~ owner ~ '"' if owner is defined }}
        {{ "encoding '" ~ encoding ~ "'" if encoding is defined }}
        {{ "lc_collate '" ~ locale ~ "' lc_ctype '" ~ locale ~ "'" if locale is defined }};
      \endif
      SQL
      {% for extension in extensions %}
      "$@" -d {{ name }} -c 'set client_min_messages = warning' -c 'create extension if not exists "{{ extension }}" cascade'
      {% endfor %}
      {% endif %}

tasks: {}
