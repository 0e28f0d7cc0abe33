description: >-
  The Docker engine and its daemon settings. Logs are rotated, containers outlive a restart of the daemon, and settings
  that it does not start with are taken back.

params:
  packages:
    default: [docker.io]
    minItems: 1
    items: { type: string, pattern: '^[a-z0-9][a-z0-9.+-]*$' }
    description: Its packages. Docker's own, such as `docker-ce`, need a `repo` that has them
  publish_address:
    default: 127.0.0.1
    anyOf: [{ format: ipv4 }, { format: ipv6 }]
    description: Where `-p 80:80` listens on the default bridge. Published ports pass by the host's input rules
  log_size: { default: 20m, pattern: '^\d+[kmg]$', description: The size of each log file of a container }
  log_files: { default: 5, minimum: 1, description: How many of them are kept }
  registry_mirrors: { default: [], items: { type: string, pattern: '^https?://\S+$' }, description: Mirrors of Docker Hub }
  settings:
    default: {}
    propertyNames: { pattern: '^[a-z][a-z0-9-]*$', not: { const: hosts } }
    description: More keys of daemon.json, which win over those above. It listens on its Unix socket only
  users:
    type: array
    uniqueItems: true
    items: { type: string, pattern: '^[a-z_][\w.-]*$' }
    description: All members of the group `docker`, which is as good as root. If not given, the group is left alone

vars:
  basics: { ip: '{{ publish_address }}', live-restore: true, registry-mirrors: '{{ registry_mirrors }}' }
  # Another driver would refuse these options.
  rotation: { log-driver: json-file, log-opts: { max-size: '{{ log_size }}', max-file: '{{ log_files | string }}' } }
  daemon: "{{ basics | combine({} if 'log-driver' in settings else rotation, settings) | to_nice_json }}\n"

kinds:
  docker_users:
    params: { names: { type: array, required: true } }
    identity: group-members:docker
    label: members of docker {{ names | join(', ') or '(none)' }}
    check: |
      members=$(getent group docker | cut -d: -f4 | tr , '\n' | LC_ALL=C sort | xargs)
      [ "$members" = {{ names | sort(case_sensitive=true) | join(' ') }} ] || { echo "they are: ${members:-none}"; exit 1; }
    apply: gpasswd --members {{ names | join(',') }} docker

tasks:
  supported: { use: ./shared/supported.yml, with: { template: docker } }

  # The package starts the daemon, which lays out its storage and networks by the settings that it finds.
  install:
    - name: write the settings for its first start
      shell: |
        mkdir -p /etc/docker
        printf %s {{ daemon }} | install -m 640 /dev/stdin /etc/docker/daemon.json
      unless: test -x /usr/bin/dockerd -o -x /usr/sbin/dockerd && test -z "$(dpkg --audit {{ packages }})"
    - package: { name: "{{ packages + ['apparmor', 'ca-certificates'] }}", recommends: false }
    # Debian 13's daemon only recommends its command.
    - package: { name: docker-cli, recommends: false }
      when: "'docker.io' in packages and facts.os.id == 'debian' and facts.os.version_id == '13'"

  config:
    use: ./shared/guarded-config.yml
    with: { service: docker, path: /etc/docker/daemon.json, content: '{{ daemon }}' }

  service:
    - service: docker
    - { docker_users: { names: '{{ users }}' }, when: users is defined }

outputs:
  service: docker
  socket: /run/docker.sock
