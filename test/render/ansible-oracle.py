"""Renders cases as the Ansible of this Python does: standard input and output are JSON lists."""
import json
import os
import sys
import warnings

warnings.simplefilter('ignore')
os.environ.update(ANSIBLE_DEPRECATION_WARNINGS='0', ANSIBLE_LOCALHOST_WARNING='0')

from ansible import template
from ansible.parsing.dataloader import DataLoader
from ansible.plugins import loader as plugins

current = hasattr(template, 'trust_as_template')
trusted = template.trust_as_template if current else str
if current:
    plugins.init_plugin_loader()

find_lookup = plugins.lookup_loader.get
HARMLESS = 'file env template vars first_found fileglob dict flattened subelements sequence items list nested together indexed_items varnames'.split()
plugins.lookup_loader.get = lambda name, *args, **options: (
    find_lookup(name, *args, **options) if name.split('.')[-1] in HARMLESS else None)


def render(case):
    """As the template module does it. `vars` is YAML, and `folder` that of the role."""
    loader, folder = DataLoader(), case.get('folder', '/nonexistent')
    loader.set_basedir(folder)
    variables = {'ansible_managed': 'Ansible managed', 'ansible_search_path': [folder], **loader.load(trusted(case['vars']))}
    options = dict(available_variables=variables, searchpath=[folder + '/templates', folder, case.get('beside', folder)])
    templar = template.Templar(loader=loader)
    if not current:
        templar = templar.copy_with_new_env(environment_class=template.AnsibleEnvironment, **options)
        return str(templar.do_template(case['text'], preserve_trailing_newlines=True, escape_backslashes=False))
    result = templar.copy_with_new_env(**options).template(trusted(case['text']), escape_backslashes=False)
    return '' if result is None else str(result)


def attempt(case):
    try:
        return {'text': render(case)}
    except Exception as error:
        return {'error': str(error)[:200]}


json.dump([attempt(case) for case in json.load(sys.stdin)], sys.stdout)
