description: Jenkins in a given version, from a verified archive, under its own account and unit.

params:
  version: { type: string, required: true, pattern: '^2\.\d+(\.\d+)?$', description: 'Such as `2.479.3`. With two numbers it is a weekly release' }
  sha256: { type: string, required: true, pattern: '^[0-9a-f]{64}$', description: "The digest of that version's `jenkins.war`" }
  mirror: { default: 'https://get.jenkins.io', pattern: '^https?://\S+[^/\s]$', description: 'Where `war-stable/VERSION/jenkins.war` and `war/VERSION/jenkins.war` are' }
  listen: { default: 127.0.0.1, anyOf: [{ format: ipv4 }, { format: ipv6 }], description: 'Its address. It speaks plain HTTP, so put a proxy with TLS before it' }
  port: { default: 8080, minimum: 1024, maximum: 65535, description: Its port }
  prefix: { default: '', pattern: '^(/[\w-]+)*$', description: 'The path that it is served under, such as `/ci`' }
  java: { type: number, minimum: 17, description: 'The version of OpenJDK. By default 21 on Debian 13, and 17 elsewhere' }
  heap: { type: string, pattern: '^[1-9]\d*[mg]$', description: 'Such as `2g`. By default a quarter of the memory' }
  properties:
    default: {}
    propertyNames: { pattern: '^[A-Za-z][\w.-]*$' }
    additionalProperties: { type: [string, number, boolean], pattern: '^[^\x00-\x1f]*$' }
    description: Java system properties, by name. They show in `ps`

vars:
  jdk: "{{ java | default(21 if facts.os.id == 'debian' and facts.os.version_id == '13' else 17) }}"
  war: /opt/jenkins/{{ version }}/jenkins.war
  url: "http://{{ '[' ~ listen ~ ']' if ':' in listen else listen }}:{{ port }}{{ prefix }}"
  architectures: { x86_64: amd64, aarch64: arm64, ppc64le: ppc64el, armv7l: armhf }

tasks:
  supported: { use: ./shared/supported.yml, with: { template: jenkins } }

  prepare:
    - package: { name: ['openjdk-{{ jdk }}-jre-headless', fontconfig, libharfbuzz0b, ca-certificates, curl, iproute2], recommends: false }
    - user: { name: jenkins, system: true, home: /var/lib/jenkins }

  ports:
    use: ./shared/free-ports.yml
    with: { program: java, sockets: ['{{ listen }}:{{ port }}'] }

  server:
    - download:
        url: "{{ mirror }}/{{ 'war-stable' if version.split('.') | length == 3 else 'war' }}/{{ version }}/jenkins.war"
        path: '{{ war }}'
        sha256: '{{ sha256 }}'
    - file: { path: /etc/systemd/system/jenkins.service, template: jenkins/jenkins.service.j2 }
    - restart: jenkins
    - service: jenkins
    # It answers 503 while it starts, and may answer 403 after.
    - name: Jenkins answers
      wait:
        command: curl -gs --noproxy '*' -m 10 -o /dev/null -w '%{http_code}' {{ url }}/login | grep -q '^[234]'
        timeout: 5m

outputs:
  url: '{{ url }}'
  home: /var/lib/jenkins
  first_password_file: /var/lib/jenkins/secrets/initialAdminPassword
  service: jenkins
