description: >-
  PostgreSQL with settings, access rules, roles, databases and extensions. It is reloaded for a change, and restarted
  only when a setting needs that. If the server does not take a configuration, the old one is put back.

params:
  version:
    type: integer
    minimum: 14
    description: The major version. By default the distribution's; another needs a `repo` that has it
  listen:
    default: [localhost]
    minItems: 1
    items: { type: string, anyOf: [{ enum: [localhost, '*'] }, { format: ipv4 }, { format: ipv6 }] }
    description: Its addresses. `['*']` is everywhere; clients there also need an `access` rule
  port: { default: 5432, minimum: 1024, maximum: 65535, description: Its port }
  settings:
    default: {}
    description: Settings of postgresql.conf, by their names in lower case
    propertyNames:
      pattern: '^[a-z][a-z0-9_.]*$'
      not: { pattern: '^(port|listen_addresses|data_directory|unix_socket_directories|include\w*|(config|hba|ident|external_pid)_file)$' }
    additionalProperties: { type: [string, number, boolean], pattern: '^[^\x00-\x1f]*$' }
  access:
    default: []
    description: Rules of pg_hba.conf. After them, local accounts get in under their own name, and loopback with a password
    items:
      type: object
      additionalProperties: false
      properties:
        type: { default: hostssl, enum: [hostssl, host, local], description: 'Over TLS, over any TCP, or on the socket' }
        database: { default: all, pattern: &name '^[A-Za-z_][\w-]{0,62}$', description: 'A database, `all` or `replication`' }
        user: { default: all, pattern: '^\+?[A-Za-z_][\w-]{0,62}$', description: 'A role, `+ROLE` for its members, or `all`' }
        address:
          type: string
          pattern: '^(all|samehost|samenet|(\d{1,3}(\.\d{1,3}){3}|[\da-fA-F]*:[\da-fA-F:.]+)(/\d{1,3})?)$'
          description: 'An address, a network, `samenet` or `all`. Needed unless the type is `local`'
        method: { default: scram-sha-256, enum: [scram-sha-256, peer, cert, reject], description: How the client proves itself }
  roles:
    default: {}
    description: Roles, by name. One that leaves this list is dropped, or only locked if something depends on it
    propertyNames: { pattern: *name, not: { pattern: '^(postgres|pg_.*)$' } }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        login: { default: true, description: Whether it can log in }
        superuser: { default: false, description: Whether it may do everything }
        createdb: { default: false, description: Whether it may make databases }
        createrole: { default: false, description: Whether it may make roles }
        replication: { default: false, description: Whether it may stream changes }
        connection_limit: { default: -1, minimum: -1, description: Its connections at a time; -1 is any number }
        member_of: { default: [], uniqueItems: true, items: { type: string, pattern: *name }, description: 'All the roles that it belongs to, such as `pg_monitor`' }
  passwords:
    default: {}
    secret: true
    additionalProperties: { type: string, pattern: '^[ -~]+$' }
    description: Passwords in ASCII, by role. A role without one here has none
  databases:
    default: {}
    description: Databases, by name. One that leaves this list stays on the host
    propertyNames: { pattern: *name, not: { enum: [template0, template1] } }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        owner: { default: postgres, pattern: *name, description: The role that owns it }
        locale: { default: C.UTF-8, pattern: '^[\w.@-]+$', description: The locale of a new one. Its encoding is UTF-8 }
        extensions:
          default: []
          uniqueItems: true
          items: { type: string, pattern: *name }
          description: Its extensions. One that leaves this list is dropped, which fails while it is in use
        state: { default: present, enum: [present, absent], description: '`absent` drops it with all its data' }
  packages:
    default: []
    items: { type: string, pattern: '^[a-z0-9][a-z0-9.+-]*$' }
    description: Packages of extensions, by what follows `postgresql-VERSION-`, such as `cron`

requires:
  - that: version is defined or release in shipped
    message: 'the postgres template does not know which PostgreSQL {{ facts.os.pretty_name }} ships; give "version"'
  - that: not passwords | difference(roles | list)
    message: postgres has a password for a role that is not in "roles"
  - that: not access | rejectattr('type', 'eq', 'local') | rejectattr('address', 'defined') | list
    message: an access rule of postgres needs an "address", unless its type is local

vars:
  shipped: { debian 12: 15, debian 13: 17, ubuntu 22.04: 14, ubuntu 24.04: 16 }
  release: '{{ facts.os.id }} {{ facts.os.version_id }}'
  major: '{{ version | default(shipped[release] | default(0)) }}'
  unit: postgresql@{{ major }}-main
  bin: /usr/lib/postgresql/{{ major }}/bin
  etc: /etc/postgresql/{{ major }}/main
  data: /var/lib/postgresql/{{ major }}/main
  notes: /var/lib/postgresql/{{ major }}/urk
  psql: ['{{ bin }}/psql', -XAtqw, -vON_ERROR_STOP=1, '--port={{ port }}']
  # Prints the verifier of $PASSWORD, with the salt of $STORED if that is one. So the server never sees a password.
  scram: |
    use Digest::SHA qw(sha256 hmac_sha256); use MIME::Base64;
    open $random, "<", "/dev/urandom" and read $random, $salt, 16 or die;
    $rounds = 4096;
    ($rounds, $salt) = ($1, decode_base64($2)) if $ENV{STORED} =~ /^SCRAM-SHA-256\$(\d+):([^\$]+)/;
    $key = $block = hmac_sha256("$salt\0\0\0\1", $ENV{PASSWORD});
    $key ^= $block = hmac_sha256($block, $ENV{PASSWORD}) for 2 .. $rounds;
    printf "SCRAM-SHA-256\$%d:%s\$%s:%s", $rounds, map { encode_base64($_, "") }
      $salt, sha256(hmac_sha256("Client Key", $key)), hmac_sha256("Server Key", $key);
  # What the roles are, and what they should be, as one row each.
  actual_roles: |
    select rolname::text, rolcanlogin, rolsuper, rolcreatedb, rolcreaterole, rolreplication, rolconnlimit,
      array(select distinct pg_get_userbyid(roleid)::text collate "C" from pg_auth_members where member = a.oid order by 1)
    from pg_authid a where shobj_description(oid, 'pg_authid') = 'managed by urk'
  wanted_roles: |
    select '', true, true, true, true, true, 0, '{}'::text[] where false
    {% for name, role in roles.items() %}
    union all select '{{ name }}',
      {% for flag in flags %}{{ 'true' if role[flag] else 'false' }}, {% endfor %}{{ role.connection_limit }},
      '{{ '{' ~ role.member_of | sort(case_sensitive=true) | join(',') ~ '}' }}'::text[]
    {% endfor %}
  flags: [login, superuser, createdb, createrole, replication]

kinds:
  postgres_roles:
    description: All roles that this template made, which it knows by their comment.
    params: { names: { type: array, required: true } }
    identity: postgres-roles:{{ major }}
    label: roles {{ names | join(', ') }}
    check: |
      differ=$({{ psql }} <<'SQL'
      with actual as ({{ actual_roles }}), wanted as ({{ wanted_roles }})
      select string_agg(distinct rolname, ', ') from ((table actual except table wanted) union (table wanted except table actual)) d
      SQL
      )
      [ -z "$differ" ] || { echo "these differ: $differ"; exit 1; }
    apply: |
      {{ psql }} --single-transaction --file=- <<'SQL'
      create temporary table wanted (name, login, superuser, createdb, createrole, replication, connections, groups) as {{ wanted_roles }};
      do $$ declare r record; other text; begin
        for r in select name from wanted except select rolname from pg_roles loop
          execute format('create role %I', r.name);
        end loop;
        for r in table wanted loop
          execute format('alter role %I {% for flag in flags %}%s{{ flag }} {% endfor %}connection limit %s', r.name,
            {% for flag in flags %}case when not r.{{ flag }} then 'no' end, {% endfor %}r.connections);
          execute format('comment on role %I is %L', r.name, 'managed by urk');
          for other in select pg_get_userbyid(roleid) from pg_auth_members where pg_get_userbyid(member) = r.name except select unnest(r.groups) loop
            execute format('revoke %I from %I', other, r.name);
          end loop;
          for other in select unnest(r.groups) except select pg_get_userbyid(roleid) from pg_auth_members where pg_get_userbyid(member) = r.name loop
            execute format('grant %I to %I', other, r.name);
          end loop;
        end loop;
        for r in select rolname from ({{ actual_roles }}) a except select name from wanted loop
          begin
            execute format('drop role %I', r.rolname);
          exception when dependent_objects_still_exist then
            execute format('alter role %I nologin nosuperuser nocreatedb nocreaterole noreplication password null', r.rolname);
            execute format('comment on role %I is %L', r.rolname, 'retired by urk');
            raise notice 'role % is only locked: %', r.rolname, sqlerrm;
          end;
        end loop;
      end $$;
      SQL

  postgres_password:
    params: { role: { type: string, required: true }, password: { type: string, required: true } }
    identity: postgres-password:{{ major }}/{{ role }}
    label: password of {{ role }}
    check: |
      stored=$({{ psql }} -c "select rolpassword from pg_authid where rolname = '{{ role }}'")
      [ "$stored" = "$({% if password %}PASSWORD={{ password }} STORED=$stored perl -e {{ scram }}{% endif %})" ]
    apply: |
      {% if password %}
      verifier=$(PASSWORD={{ password }} STORED='' perl -e {{ scram }})
      {% endif %}
      printf 'alter role "%s" password %s' {{ role }} {% if password %}"'$verifier'"{% else %}null{% endif %} | {{ psql }}

  postgres_database:
    params: { name: { type: string, required: true }, owner: { type: string }, locale: { type: string }, state: { type: string } }
    identity: postgres-database:{{ major }}/{{ name }}
    label: database {{ name }}{{ ' absent' if state == 'absent' }}
    check: |
      owner=$({{ psql }} -c "select pg_get_userbyid(datdba) from pg_database where datname = '{{ name }}'")
      [ "$owner" = {{ owner if state == 'present' else '' }} ] || { echo "it belongs to ${owner:-nobody yet}"; exit 1; }
    apply: |
      {{ psql }} <<'SQL'
      {% if state == 'present' %}
      select 'create database "{{ name }}" template template0 encoding ''UTF8'' locale ''{{ locale }}'''
      where not exists (select from pg_database where datname = '{{ name }}') \gexec
      alter database "{{ name }}" owner to "{{ owner }}";
      {% else %}
      drop database if exists "{{ name }}";
      {% endif %}
      SQL
      {% if state == 'absent' %}
      rm -f {{ notes }}/{{ name }}.extensions
      {% endif %}

  postgres_extensions:
    description: A note on the host lists those that this template made, so that it drops no others.
    params: { database: { type: string, required: true }, names: { type: array, required: true } }
    identity: postgres-extensions:{{ major }}/{{ database }}
    label: extensions of {{ database }}
    check: |
      noted=$(cat {{ notes }}/{{ database }}.extensions 2>/dev/null || :)
      [ "$noted" = {{ names | join(' ') }} ] || { echo "they were: ${noted:-none}"; exit 1; }
      {% if names %}
      missing=$({{ psql }} --dbname={{ database }} -c "select unnest(string_to_array('$noted', ' ')) except select extname from pg_extension")
      [ -z "$missing" ] || { echo "missing: $missing"; exit 1; }
      {% endif %}
    apply: |
      mkdir -p {{ notes }}
      note={{ notes }}/{{ database }}.extensions
      {{ psql }} --dbname={{ database }} --single-transaction --file=- -vnoted="$(cat "$note" 2>/dev/null || :)" <<'SQL'
      select 'drop extension if exists ' || string_agg(quote_ident(name), ', ')
      from unnest(string_to_array(:'noted', ' ')) name where name <> all (string_to_array('{{ names | join(' ') }}', ' ')) \gexec
      select format('create extension if not exists %I cascade', unnest(string_to_array('{{ names | join(' ') }}', ' '))) \gexec
      SQL
      echo {{ names | join(' ') }} >"$note"

tasks:
  supported: { use: ./shared/supported.yml, with: { template: postgres } }

  install:
    - package:
        name: "{{ ['postgresql-' ~ major, 'iproute2'] + packages | map('regex_replace', '^', 'postgresql-' ~ major ~ '-') | list }}"
        recommends: false
    - name: make the cluster
      shell: pg_createcluster {{ major }} main
      creates: '{{ etc }}/postgresql.conf'

  ports:
    use: ./shared/free-ports.yml
    with:
      program: postgres
      sockets: "{{ listen | map('replace', 'localhost', '127.0.0.1') | map('replace', '*', '0.0.0.0') | product([port]) | map('join', ':') | list }}"

  # Only a running server can judge access rules and preloaded libraries, so the old files are kept until it has.
  config:
    env: { UNIT: '{{ unit }}', ETC: '{{ etc }}', DATA: '{{ data }}', BIN: '{{ bin }}' }
    pre:
      - { name: keep the old configuration, script: { source: postgres/config.sh, args: keep } }
    steps:
      - file:
          path: '{{ etc }}/conf.d/urk.conf'
          template: postgres/urk.conf.j2
          owner: postgres
          group: postgres
          mode: 0640
          validate: '{{ bin }}/postgres -C port -c config_file=%s -D {{ data }} >/dev/null'
      - file: { path: '{{ etc }}/pg_hba.conf', template: postgres/pg_hba.conf.j2, owner: postgres, group: postgres, mode: 0640 }
      - { name: reload PostgreSQL, script: { source: postgres/config.sh, args: activate } }
    on_failure:
      - { name: put the old configuration back, script: { source: postgres/config.sh, args: restore } }

  service:
    - service: { name: postgresql, enabled: true }
    - service: { name: '{{ unit }}', state: running }
    - wait: { command: '{{ bin }}/pg_isready --port={{ port }}' }

  roles:
    as: postgres
    steps:
      - postgres_roles: { names: '{{ roles | list }}' }
      - postgres_password: { role: '{{ item }}', password: "{{ passwords[item] | default('') }}" }
        for_each: '{{ roles | list }}'

  database:
    for_each: '{{ databases }}'
    as: postgres
    steps:
      - postgres_database:
          name: '{{ item.key }}'
          owner: '{{ item.value.owner }}'
          locale: '{{ item.value.locale }}'
          state: '{{ item.value.state }}'
      - postgres_extensions: { database: '{{ item.key }}', names: '{{ item.value.extensions }}' }
        when: item.value.state == 'present'

outputs:
  version: '{{ major }}'
  port: '{{ port }}'
  service: '{{ unit }}'
  socket_directory: /var/run/postgresql
