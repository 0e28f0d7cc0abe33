import { unescape } from 'node:querystring';
import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import source from './request.sh';

export const requestLibrary: Library = { name: 'request', source };
const STALL_SECONDS = 60;

export interface HttpRequest {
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
export function downloadCommand(request: HttpRequest): string {
  return `http_download ${requestWords(request)}`;
}

/** The arguments of `http_request`. Clients read their settings from a pipe, never from their command line. */
export function requestWords(request: HttpRequest): string {
  const { url, body = '', redirects = true } = request;
  const harmless = new Map([...(request.headers ?? [])].filter(([name]) => mayGoElsewhere(name, request.sensitive)));
  const guarded = redirects && harmless.size < (request.headers?.size ?? 0);
  const configs = (each: HttpRequest, held: boolean): string[] => [curlConfig(each, held), wgetConfig(each, held)];
  const away = guarded ? configs({ ...request, headers: harmless }, false) : ['', ''];
  return sh`${configs(request, guarded)} ${away} ${basicHeader(url)} ${url} ${body} ${busyBoxCommand(request)}`;
}

/** Whether a header may follow a redirect to another server. Which header a secret went into is not known. */
function mayGoElsewhere(name: string, sensitive: boolean): boolean {
  if (/^(?:accept(?:-\w+)?|content-type|user-agent)$/i.test(name)) return true;
  return !sensitive && !/auth|cookie|credential|key|pass|secret|session|token|^host$/i.test(name);
}

function basicHeader(url: string): string | undefined {
  const { username, password } = new URL(url);
  if (username === '' && password === '') return undefined;
  return `Authorization: Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}`;
}

/** With `held`, it stops at a redirect without printing its body. */
function curlConfig(request: HttpRequest, held: boolean): string {
  const { method = 'GET', body, insecure, timeout, redirects = true } = request;
  const setting = (name: string, value: string | number): string =>
    `${name} = "${String(value).replace(/["\\]/g, '\\$&')}"`;
  return lines([
    'silent',
    'show-error',
    'globoff',
    setting('dump-header', '/proc/self/fd/2'),
    setting('proto-redir', '=http,https'),
    method === 'HEAD' ? `head\n${setting('output', '/dev/null')}` : method !== 'GET' && setting('request', method),
    body ? setting('data-binary', '@/proc/self/fd/4') : method.startsWith('P') && setting('data-binary', ''),
    ...headerLines(request).map((header) => setting('header', header)),
    redirects && 'location',
    held && setting('max-redirs', 0),
    insecure && 'insecure',
    setting('connect-timeout', STALL_SECONDS),
    timeout === undefined ? setting('speed-time', STALL_SECONDS) : setting('max-time', timeout),
  ]);
}

function wgetConfig(request: HttpRequest, held: boolean): string {
  const { method = 'GET', body, insecure, timeout = STALL_SECONDS, redirects = true } = request;
  return lines([
    // A second try would print the start of the body again.
    '--tries=1',
    `--timeout=${timeout}`,
    method !== 'GET' && `--method=${method}`,
    Boolean(body) && '--body-file=/proc/self/fd/4',
    (held || !redirects) && '--max-redirect=0',
    insecure && '--no-check-certificate',
    ...headerLines(request).map((header) => `header = ${header}`),
  ]);
}

function busyBoxCommand(request: HttpRequest): string[] {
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

function headerLines({ headers }: HttpRequest): string[] {
  return [...(headers ?? [])].map(([name, value]) => `${name}: ${value}`);
}

function lines(settings: readonly (string | false | undefined)[]): string {
  return `${settings.filter(Boolean).join('\n')}\n`;
}
