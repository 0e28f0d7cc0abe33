import { newHash } from '../../spec/digest.ts';
import { Fragment, itemsOf, truthy, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { repeated, textOf } from '../runtime/print.ts';
import { takes, type Builtin, type Builtins } from './builtin.ts';
import { readJson, unicodeEscape, writeJson } from './json.ts';
import { onText } from './strings.ts';
import { readYaml, writeYaml } from './yaml.ts';
import { dialect } from '../runtime/surroundings.ts';
import { foldedYaml } from './folded-yaml.ts';

const HASHES = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'];
/** The namespace in which Ansible makes its UUIDs. */
const UUID_NAMESPACE = '361e6d51-faec-444a-9079-341386da8e2e';

const hashing = (algorithm: string): Builtin => onText('', (text) => digest(text, algorithm));

export const dataFilters: Builtins = {
  tojson: takes('indent?', (input, indent = null) =>
    encoded(
      writeJson(input, { indent: indentation(indent), sortKeys: true, ascii: true }).replace(/[<>&']/g, unicodeEscape),
    ),
  ),
  to_json: jsonFilter(null, false),
  to_nice_json: jsonFilter(4, true),
  from_json: onText('', readJson),
  to_yaml: yamlFilter(2, null),
  to_nice_yaml: yamlFilter(4, false),
  from_yaml: takes('', (input) => (typeof input === 'string' ? readYaml(input) : input)),
  from_yaml_all: onText('', (text) =>
    text
      .split(/^---(?=\s|$)/m)
      .filter((part, index) => index > 0 || /^\s*[^#\s]/m.test(part))
      .map(readYaml),
  ),
  b64encode: onText('encoding?', (text, encoding = 'utf-8') =>
    Buffer.from(text, encodingOf(encoding)).toString('base64'),
  ),
  b64decode: onText('encoding?', (text, encoding = 'utf-8') => {
    if (!/^[\w+/\s-]*[=\s]*$/.test(text)) fail('the text is not valid base64');
    const bytes = Buffer.from(text, 'base64');
    const decoded = bytes.toString(encodingOf(encoding));
    if (Buffer.from(decoded, encodingOf(encoding)).equals(bytes)) return decoded;
    return fail('the decoded bytes are not text', 'Decode them on the host, with base64 -d.');
  }),
  hash: onText('hashtype?', (text, algorithm = 'sha1') => digest(text, textOf(algorithm))),
  checksum: hashing('sha1'),
  sha1: hashing('sha1'),
  md5: hashing('md5'),
  to_uuid: onText('namespace?', (text, space = UUID_NAMESPACE) => {
    if (!/^[\da-f]{32}$/i.test(textOf(space).replaceAll('-', ''))) fail('the namespace must be a UUID');
    const bytes = newHash('sha1').update(textOf(space).replaceAll('-', ''), 'hex').update(text).digest();
    bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
    bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
    return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }),
};

function jsonFilter(usualIndent: Datum, usuallySorted: boolean): Builtin {
  return takes(
    'indent? sort_keys? ensure_ascii? separators?',
    (input, indent = usualIndent, sort = usuallySorted, ascii = true, marks = []) =>
      encoded(
        writeJson(input, {
          indent: indentation(indent),
          sortKeys: truthy(sort),
          ascii: truthy(ascii),
          separators: itemsOf(marks).map(textOf),
        }),
      ),
  );
}

/** Only a dialect folds lines at `width`. */
function yamlFilter(usualIndent: number, usualFlow: Datum): Builtin {
  return takes(
    'indent? sort_keys? default_flow_style? explicit_start? width?',
    (input, indent = usualIndent, sort = true, flow = usualFlow, start = false, width = 80) => {
      const style = {
        indent: Math.min(9, Math.max(2, wholeOf(indent))),
        sortKeys: truthy(sort),
        flow: flow === null ? null : truthy(flow),
      };
      return (
        (truthy(start) ? '---\n' : '') +
        (dialect() ? foldedYaml(input, style, wholeOf(width)) : writeYaml(input, style))
      );
    },
  );
}

/** JSON may go into a script that is not for a shell. */
function encoded(text: string): Datum {
  return new Fragment([{ value: text, offset: -1, encoded: true }], () => text);
}

function indentation(indent: Datum): string | undefined {
  return indent === null ? undefined : typeof indent === 'string' ? indent : repeated(' ', wholeOf(indent));
}

function digest(text: string, algorithm: string): string {
  if (!HASHES.includes(algorithm)) fail(`the hash is one of ${HASHES.join(', ')}`);
  return newHash(algorithm).update(text).digest('hex');
}

function encodingOf(name: Datum): BufferEncoding {
  const encoding = textOf(name).toLowerCase().replace(/[-_]/g, '');
  return encoding === 'utf8' || encoding === 'utf16le' ? encoding : fail('the encoding is utf-8 or utf-16-le');
}
