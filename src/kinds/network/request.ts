import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import source from './request.sh';

export const requestLibrary: Library = { name: 'request', source };
const STALL_SECONDS = 60;

export interface Request {
  readonly url: string;
  readonly method?: string;
  readonly headers?: ReadonlyMap<string, string> | undefined;
  readonly body?: string | undefined;
  readonly insecure?: boolean;
  /** For the whole request. Without it, only a stall ends it. */
  readonly timeout?: number;
  readonly redirects?: boolean;
  /** A secret went into it. */
  readonly sensitive: boolean;
}

/** Shell that prints what is at a URL, and fails unless all of it came. It needs `requestLibrary`. */
export function downloadCommand(request: Request): string {
  return `http_download ${requestWords(request)}`;
}

/** The arguments of `http_request`. Clients read their settings from a pipe, never from their command line. */
export function requestWords(request: Request): string {
  const { url, body = '' } = request;
  return sh`${curlConfig(request)} ${wgetConfig(request)} ${url} ${body} ${busyBoxCommand(request)}`;
}

function curlConfig(request: Request): string {
  const { url, method = 'GET', body, insecure, timeout, redirects = true } = request;
  const setting = (name: string, value: string | number): string =>
    `${name} = "${String(value).replace(/["\\]/g, '\\$&')}"`;
  return lines([
    'silent',
    'show-error',
    'globoff',
    setting('dump-header', '/proc/self/fd/2'),
    setting('url', url),
    setting('proto-redir', '=http,https'),
    method === 'HEAD' ? `head\n${setting('output', '/dev/null')}` : method !== 'GET' && setting('request', method),
    body ? setting('data-binary', '@/proc/self/fd/4') : method.startsWith('P') && setting('data-binary', ''),
    ...headerLines(request).map((header) => setting('header', header)),
    redirects && 'location',
    insecure && 'insecure',
    setting('connect-timeout', STALL_SECONDS),
    timeout === undefined ? setting('speed-time', STALL_SECONDS) : setting('max-time', timeout),
  ]);
}

function wgetConfig(request: Request): string {
  const { method = 'GET', body, insecure, timeout = STALL_SECONDS, redirects = true } = request;
  return lines([
    // A second try would print the start of the body again.
    'tries = 1',
    'content_on_error = on',
    `timeout = ${timeout}`,
    method !== 'GET' && `method = ${method}`,
    Boolean(body) && 'body_file = /proc/self/fd/4',
    ...headerLines(request).map((header) => `header = ${header}`),
    !redirects && 'max_redirect = 0',
    insecure && 'check_certificate = off',
  ]);
}

function busyBoxCommand(request: Request): string[] {
  const { url, method = 'GET', body, timeout, sensitive } = request;
  const headers = headerLines(request);
  const harmless =
    !sensitive && !/^\w+:\/\/[^/]*@/.test(url) && headers.every((line) => /^(?:accept|content-type):/i.test(line));
  if (!harmless || (method !== 'GET' && method !== 'POST')) return [];
  const post = body ? ['--post-file', '/proc/self/fd/4'] : ['--post-data', ''];
  return [
    // Its own -T crashes in builds without that feature, such as Debian's.
    ...(timeout === undefined ? [] : ['timeout', String(Math.ceil(timeout))]),
    ...'wget -q -S -O -'.split(' '),
    ...(method === 'POST' ? post : []),
    ...headers.flatMap((header) => ['--header', header]),
    ...(request.insecure ? ['--no-check-certificate'] : []),
    url,
  ];
}

function headerLines({ headers }: Request): string[] {
  return [...(headers ?? [])].map(([name, value]) => `${name}: ${value}`);
}

function lines(settings: readonly (string | false | undefined)[]): string {
  return `${settings.filter(Boolean).join('\n')}\n`;
}
