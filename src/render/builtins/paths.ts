import { posix } from 'node:path';
import { member } from '../runtime/access.ts';
import { defined, isList, tuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { textOf } from '../runtime/print.ts';
import { takes, type Builtins } from './builtin.ts';
import { onText } from './strings.ts';

const URL_PARTS = /^(?:([a-z][\w+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const AUTHORITY = /^(?:([^:]*)(?::(.*))?@)?(?:\[(.*)\]|([^:]*))(?::(\d*))?$/s;

/** These work on the text alone, as Python's do: none looks at a disk. */
export const pathFilters: Builtins = {
  basename: onText('', (path) => path.slice(path.lastIndexOf('/') + 1)),
  dirname: onText('', (path) => path.slice(0, path.lastIndexOf('/') + 1).replace(/(?<=[^/])\/+$/, '')),
  splitext: onText('', (path) => {
    const extension = /(?<=[^/.]\.*)\.[^./]*$/.exec(path)?.[0] ?? '';
    return tuple([path.slice(0, path.length - extension.length), extension]);
  }),
  normpath: onText('', (path) => posix.normalize(path).replace(/(?<=.)\/$/, '')),
  path_join: takes('', (parts) =>
    (isList(parts) ? parts : [parts])
      .map(textOf)
      .reduce(
        (path, part) =>
          part.startsWith('/') ? part : path === '' || path.endsWith('/') ? path + part : `${path}/${part}`,
        '',
      ),
  ),
  relpath: onText('start', (path, start) => {
    if (path.startsWith('/') !== textOf(start).startsWith('/')) fail('both paths must be absolute, or neither');
    return posix.relative(posix.join('/', textOf(start)), posix.join('/', path)) || '.';
  }),
  urldecode: onText('', (text) =>
    text
      .replaceAll('+', ' ')
      .replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString()),
  ),
  urlsplit: onText('query?', (url, part = '') =>
    part === '' ? splitUrl(url) : defined(member(splitUrl(url), part, 'a URL')),
  ),
};

function splitUrl(url: string): Datum {
  const [, scheme = '', netloc = '', path = '', query = '', fragment = ''] = URL_PARTS.exec(url) ?? [];
  const [, username = null, password = null, bracketed, name, port] = AUTHORITY.exec(netloc) ?? [];
  const hostname = (bracketed ?? name)?.toLowerCase() || null;
  const parts = {
    fragment,
    hostname,
    netloc,
    password,
    path,
    port: port ? Number(port) : null,
    query,
    scheme: scheme.toLowerCase(),
    username,
  };
  return new Map(Object.entries(parts));
}
