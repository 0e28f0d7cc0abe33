description: The ufw firewall. Put the rules above the step that turns it on.

kinds:
  ufw:
    description: >-
      Keeps the firewall on or off, and its default policies. It refuses to shut the last way in to a running SSH server.
    params:
      enabled: { type: boolean, description: 'Whether it is on, now and at boot' }
      incoming: { enum: &policies [allow, deny, reject], description: What happens to incoming traffic that meets no rule }
      outgoing: { enum: *policies, description: The same for outgoing traffic }
      routed: { enum: *policies, description: The same for forwarded traffic }
      logging: { enum: ['off', low, medium, high, full], description: How much it logs }
      lock_out: { default: false, description: Goes on even if no rule lets SSH in }
    label: >-
      ufw{{ (' enabled' if enabled else ' disabled') if enabled is defined }}{{ ' incoming ' ~ incoming if incoming is defined }}{{
      ' outgoing ' ~ outgoing if outgoing is defined }}{{ ' routed ' ~ routed if routed is defined }}{{ ' logging ' ~ logging if logging is defined }}
    identity: >-
      ufw:{{ [enabled is defined and 'enabled', incoming is defined and 'incoming', outgoing is defined and 'outgoing',
      routed is defined and 'routed', logging is defined and 'logging'] | select | join(',') or 'nothing' }}
    check: |
      status=$(LC_ALL=C ufw status 2>&1) || { cannot_look "ufw cannot be asked: $(echo "$status" | tail -n 1)"; exit; }
      setting() { sed -n "s/^$1=//p" /etc/default/ufw /etc/ufw/ufw.conf | tail -n 1 | tr -d '"' | sed 's/ACCEPT/allow/; s/DROP/deny/; s/REJECT/reject/'; }
      {% for field, key, wanted in [
        ['incoming', 'DEFAULT_INPUT_POLICY', incoming | default('')], ['outgoing', 'DEFAULT_OUTPUT_POLICY', outgoing | default('')],
        ['routed', 'DEFAULT_FORWARD_POLICY', routed | default('')], ['logging', 'LOGLEVEL', logging | default('')]] if wanted %}
      [ "$(setting {{ key }})" = {{ wanted }} ] || drift "{{ field }} $(setting {{ key }}), wanted {{ wanted }}"
      {% endfor %}
      {% if enabled is defined %}
      case $status in 'Status: {{ "active" if enabled else "inactive" }}'*) ;; *) drift 'it is {{ "off" if enabled else "on" }}' ;; esac
      [ "$(setting ENABLED)" = {{ 'yes' if enabled else 'no' }} ] || drift 'it is {{ "off" if enabled else "on" }} at boot'
      {% endif %}
    apply: |
      export LC_ALL=C
      {% if not lock_out and (enabled | default(false) or enabled is not defined and incoming | default('allow') != 'allow') %}
      policy={{ incoming | default('') }}
      [ "$policy" ] || ! grep -q '^DEFAULT_INPUT_POLICY="*ACCEPT' /etc/default/ufw || policy=allow
      ports=$(ss -Hltnp 2>/dev/null | awk '/"(sshd|dropbear)"/ { sub(/.*:/, "", $4); print $4 }')
      # Under ssh.socket it is systemd that listens.
      [ "$ports" ] || ! systemctl -q is-active ssh.socket 2>/dev/null || ports=$(sshd -T | sed -n 's/^port //p')
      if [ "$ports" ] && [ "$policy" != allow ] && { {{ 'true' if enabled is defined else 'false' }} || ufw status | grep -q '^Status: active'; }; then
        ports=$ports awk '
          $2 == "tuple" && $4 ~ /^(allow|limit)/ && $5 != "udp" && / in(_[^ ]*)?( comment=[^ ]*)?$/ {
            for (p = split(ENVIRON["ports"], port, "\n"); p > 0; p--) for (n = split($6, span, ","); n > 0; n--) {
              last = split(span[n], end, ":")
              if ($6 == "any" || end[1] <= port[p] + 0 && port[p] + 0 <= end[last]) open = 1
            }
          }
          END { exit !open }' /etc/ufw/user.rules /etc/ufw/user6.rules ||
          fail_unchanged "no rule lets SSH in on port $(echo "$ports" | head -n 1); add a ufw_rule above, or \"lock_out: true\""
      fi
      {% endif %}
      {% for direction, policy in [['incoming', incoming | default('')], ['outgoing', outgoing | default('')], ['routed', routed | default('')]] if policy %}
      ufw default {{ policy }} {{ direction }}
      {% endfor %}
      {% if logging is defined %}
      ufw logging {{ logging }}
      {% endif %}
      {% if enabled is defined %}
      ufw --force {{ 'enable' if enabled else 'disable' }}
      {% endif %}

  ufw_rule:
    description: Keeps one rule. The first rule that matches decides, and a new one goes last.
    params:
      action: { default: allow, enum: [allow, deny, reject, limit], description: What happens to the traffic }
      port: { type: [integer, string], pattern: '^\d+(:\d+)?(,\d+(:\d+)?)*$', description: 'A port, or several as `80,443` or `6000:6007`, which need a `proto`' }
      proto: { enum: [tcp, udp, ah, esp, gre, igmp, ipv6], description: By default both TCP and UDP }
      app: { type: string, pattern: '^\w[\w .+-]*$', description: 'A profile from `ufw app list`, in place of `port` and `proto`' }
      source: { default: any, pattern: &address '^(any|[\da-fA-F.:]+(/\d+)?)$', description: The address or network that it comes from }
      destination: { default: any, pattern: *address, description: The one that it goes to }
      direction: { default: in, enum: [in, out], description: Incoming or outgoing }
      interface: { type: string, pattern: '^\w[\w.+-]*$', description: Only on this interface }
      comment: { type: string, pattern: "^[^'\\n]+$", description: Shown by `ufw status` }
      first: { default: false, description: Puts a new rule before all others }
      state: { default: present, enum: [present, absent], description: Whether the rule is there }
    identity: >-
      ufw-rule:{{ direction }} {{ interface | default('any') }} {{ source }} {{ destination }}
      {{ app | default(port | default('any')) }}/{{ proto | default('any') }}{{ ' not ' ~ action if state == 'absent' and action != 'allow' }}
    label: >-
      ufw_rule {{ action }} {{ direction }} {{ app | default(port | default('all')) }}{{ '/' ~ proto if proto is defined }}{{
      ' from ' ~ source if source != 'any' }}{{ ' to ' ~ destination if destination != 'any' }}{{ ' absent' if state == 'absent' }}
    check: |
      set -- {{ action }} {{ direction }} {{ ['on', interface] if interface is defined else [] }} {{ ['proto', proto] if proto is defined else [] }} \
        from {{ source }} to {{ destination }} {{ ['port', port] if port is defined else [] }} {{ ['app', app] if app is defined else [] }}
      # A dry run prints the rules as they would be, for each address family that would change.
      next=$(LC_ALL=C ufw --dry-run {{ ['delete'] if state == 'absent' else [] }} "$@" {{ ['comment', comment] if comment is defined and state == 'present' else [] }} 2>&1) ||
        { cannot_look "ufw says: $(echo "$next" | grep -m 1 ERROR || echo "$next" | tail -n 1)"; exit; }
      rules() { sed -n 's/^### tuple ### //p' | sed {{ '' if comment is defined and state == 'present' else 's/ comment=.*//' }}; }
      for family in '' 6; do
        wanted=$(printf '%s\n' "$next" | sed -n "/^:ufw$family-user-input /,/^COMMIT/p")
        [ "$wanted" ] || continue
        [ "$(printf '%s\n' "$wanted" | rules)" = "$(rules <"/etc/ufw/user$family.rules")" ] ||
          drift "the IPv${family:-4} rule {{ 'is there' if state == 'absent' else 'is missing or differs' }}"
      done
    apply: |
      set -- {{ action }} {{ direction }} {{ ['on', interface] if interface is defined else [] }} {{ ['proto', proto] if proto is defined else [] }} \
        from {{ source }} to {{ destination }} {{ ['port', port] if port is defined else [] }} {{ ['app', app] if app is defined else [] }}
      {% if state == 'absent' %}
      ufw delete "$@"
      {% else %}
      set -- "$@" {{ ['comment', comment] if comment is defined else [] }}
      {% if first %}
      # This skips a rule that is there with another action or comment, which the next line then changes in place.
      ufw prepend "$@"
      {% endif %}
      ufw "$@"
      {% endif %}

tasks: {}
