description: Python packages in a virtual environment, which is made if it is missing.

kinds:
  pip:
    description: >-
      Keeps packages, and what they depend on, at versions that meet the requirements. The check asks no index, so what
      is installed is upgraded only when a requirement asks for that.
    params:
      venv: { type: string, required: true, pattern: '^/.', description: The folder of the environment }
      name:
        type: [string, array]
        default: []
        pattern: &requirement '^[^\s-][^\n]*$'
        items: { type: string, pattern: *requirement }
        description: 'A requirement, such as `flask>=3` or the path or URL of a wheel, or a list of them'
      requirements: { type: string, pattern: '^/', description: A requirements file on the host }
      find_links: { type: string, description: A folder or page of wheels }
      index: { default: true, description: Whether an index is asked }
      index_url: { type: string, pattern: '^(https?|file)://', description: The index. It may hold a password }
      python: { default: python3, description: The interpreter of a new environment }
      state: { default: present, enum: [present, absent], description: '`absent` fails while another package needs one of them' }
    identity: >-
      pip:{{ venv }} {{ ([name] | flatten | map('regex_replace', '\\s*[<>=!~].*', '') | list + [requirements | default('')]) | join(' ') | trim }}
    label: >-
      pip {{ ([name] | flatten + [requirements | default('')]) | join(' ') | trim | regex_replace('//[^/ ]*@', '//') }} in
      {{ venv }}{{ ' absent' if state == 'absent' }}
    check: |
      {% if state == 'absent' %}
      [ -e {{ venv }}/pyvenv.cfg ] || [ ! -e {{ venv }} ] || [ -x {{ venv }} ] || { cannot_look '{{ venv }} cannot be read'; exit; }
      [ -e {{ venv }}/pyvenv.cfg ] || exit 0
      {% else %}
      [ -e {{ venv }}/pyvenv.cfg ] || { echo 'the environment is missing'; exit 1; }
      {% endif %}
      found=$(WISHES={{ [name] | flatten | join('\n') }} {{ venv }}/bin/python -BI - {{ state }} {{ requirements | default('') }} 2>&1 <<'PYTHON'
      import json, os, re, sys
      from importlib import metadata
      from pip._vendor.packaging.requirements import InvalidRequirement, Requirement

      def plain(name): return re.sub(r"[-_.]+", "-", name).lower()
      installed = dict((plain(each.metadata["Name"] or ""), each) for each in reversed(list(metadata.distributions())))

      def read(path):
          with open(path, encoding="utf-8-sig") as file:
              text = re.sub(r"\\\n", " ", file.read())
          for line in text.splitlines():
              line = re.sub(r"(^|\s)#.*|\s--(hash|config-settings)[= ]\S+", "", os.path.expandvars(line)).strip()
              option, rest = re.match(r"(-[rec]|--[\w-]+|-\w|)[= ]*(.*)", line).groups()
              if option in ("-r", "--requirement", "-c", "--constraint"):
                  for inner, needed in read(os.path.join(os.path.dirname(path), rest)):
                      yield inner, needed and option in ("-r", "--requirement")
              elif rest and option in ("", "-e", "--editable"):
                  yield rest, True

      def location(url): return re.sub(r"^\w+\+|(?<=//)[^/]*@|#.*|\[.*\]$", "", url).replace("file://", "").rstrip("/")

      def origins(package):
          origin = json.loads(package.read_text("direct_url.json") or '{"url": ""}')
          url = location(origin["url"])
          return [url, url + "@" + origin.get("vcs_info", dict()).get("requested_revision", "")]

      def parse(text):
          wheel = re.search(r"([^/\s-]+)-([^/-]+)-[^/]+\.whl(\[.*\])?(#.*)?$", text)
          if wheel: return Requirement(wheel[1] + (wheel[3] or "") + "==" + wheel[2])
          try:
              wish = Requirement(text)
              if not wish.url: return wish
              text = wish.url
          except InvalidRequirement:
              pass
          url = location(text if "://" in text else os.path.abspath(text))
          return next((Requirement(name) for name, each in installed.items() if url in origins(each)), url)

      seen = set()
      def report(wish, extras=(), needed=True):
          if isinstance(wish, str): return print(wish, "is not installed")
          if wish.marker and not any(wish.marker.evaluate(dict(extra=extra)) for extra in ["", *extras]): return
          package = installed.get(plain(wish.name))
          if sys.argv[1] == "absent": return package and needed and print(wish.name, package.version, "is installed")
          if not package: return needed and print(wish.name, "is not installed")
          if not wish.specifier.contains(package.version, prereleases=True):
              print(wish.name, "is", package.version + ", wanted", wish.specifier)
          elif needed and (plain(wish.name), *sorted(wish.extras)) not in seen:
              seen.add((plain(wish.name), *sorted(wish.extras)))
              for inner in package.requires or []: report(Requirement(inner), wish.extras)

      wishes = [(line, True) for line in os.environ["WISHES"].splitlines()] + list(read(sys.argv[2]) if sys.argv[2] else [])
      for text, needed in wishes:
          wish = parse(text)
          if sys.argv[1] == "present" or not isinstance(wish, str): report(wish, needed=needed)
      PYTHON
      ) || { cannot_look "{{ venv }} cannot be compared: $(echo "$found" | tail -n 1)"; exit; }
      [ -z "$found" ] || { echo "$found"; exit 1; }
    apply: |
      venv={{ venv }}
      export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_INPUT=1
      set -- {{ ['-r', requirements] if requirements is defined else [] }}
      {% for wish in [name] | flatten if '@' not in wish %}
      set -- "$@" {{ wish }}
      {% endfor %}
      # A URL may hold a password, so it stays out of the command line.
      exec 3<<'WISHES'
      {{ [name] | flatten | select('search', '@') | join('\n') }}
      WISHES
      set -- "$@" -r /proc/self/fd/3
      {% if state == 'absent' %}
      needed=$(WISHES={{ [name] | flatten | join('\n') }} "$venv/bin/python" -BI - {{ requirements | default('/dev/null') }} <<'PYTHON'
      import os, re, sys
      from importlib import metadata
      from pip._vendor.packaging.requirements import Requirement

      def plain(text): return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]*", text.strip())[0]).lower()
      going = set(map(plain, os.environ["WISHES"].splitlines() + list(open(sys.argv[1]))))
      for package in metadata.distributions():
          for wish in map(Requirement, package.requires or []):
              if plain(wish.name) in going and plain(package.metadata["Name"]) not in going:
                  if not wish.marker or wish.marker.evaluate(dict(extra="")): print(package.metadata["Name"], "needs", wish.name)
      PYTHON
      )
      [ -z "$needed" ] || fail_unchanged "$needed"
      "$venv/bin/python" -I -m pip uninstall --yes "$@"
      {% else %}
      {% if index_url is defined %}
      export PIP_INDEX_URL={{ index_url }}
      {% endif %}
      {% if find_links is defined %}
      export PIP_FIND_LINKS={{ find_links | replace(' ', '%20') | regex_replace('^/', 'file:///') }}
      {% endif %}
      before=$("$venv/bin/python" -BI -m pip list --format=freeze 2>/dev/null) || before=
      [ -e "$venv" ] && made= || made=1
      give_up() {
        [ -z "$made" ] || { rm -rf -- "$venv"; fail "$1"; }
        [ "$before" ] && [ "$("$venv/bin/python" -BI -m pip list --format=freeze)" = "$before" ] || fail "$1"
        fail_unchanged "$1"
      }
      [ -e "$venv/pyvenv.cfg" ] || {{ python }} -m venv "$venv" || give_up 'the environment could not be made'
      {% if name or requirements is defined %}
      "$venv/bin/python" -I -m pip install --progress-bar off {{ '--no-index' if not index }} "$@" || give_up 'pip failed'
      {% endif %}
      {% endif %}

tasks: {}
