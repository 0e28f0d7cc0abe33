description: Refuses a host that the stock templates are not written for.

params:
  template: { type: string, required: true, description: The template to name in the message }

requires:
  - that: >-
      facts.init == 'systemd' and (facts.os.id == 'debian' and facts.os.version_id in ['12', '13']
      or facts.os.id == 'ubuntu' and facts.os.version_id is version('22.04', '>='))
    message: >-
      the {{ template }} template needs Debian (12 or 13) or Ubuntu (22.04 or later) with systemd, but {{ host.name }} runs
      {{ facts.os.pretty_name or facts.os.id or 'an unknown system' }}{{ ' without systemd' if facts.init != 'systemd' }}

tasks: {}
