import { flag, map, oneLine, refine, unhashed, withFallback, type OptionalField } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { FieldError, type Advice, type Field } from '../fields/kind.ts';

export function httpUrl(description: string): OptionalField<string> {
  return refine(oneLine(description), (url) => {
    // Kept as written: a secret in it would no longer be masked once it is encoded anew.
    if (/^https?:\/\/[^\s\p{Cc}]+$/iu.test(url) && URL.canParse(url)) return url;
    throw expected(
      'an http or https URL',
      withoutCredentials(url),
      / /.test(url) ? 'Write a space as %20.' : undefined,
    );
  });
}

export function withoutCredentials(url: string): string {
  return url.replace(/^(\w+:\/\/)[^/]*@/, '$1');
}

const headerMap = map(oneLine('Request headers, by name. A redirect to another server takes no credentials along.'));

export const requestFields: {
  readonly headers: Field<ReadonlyMap<string, string> | undefined>;
  readonly insecure: Field<boolean>;
} = {
  headers: { ...refine(headerMap, requireHeaderNames), meaning: (headers) => headerMap.meaning?.(headers) },
  insecure: unhashed(withFallback(flag("Do not verify the server's certificate."), false)),
};

function requireHeaderNames(headers: ReadonlyMap<string, string>): ReadonlyMap<string, string> {
  const wrong = [...headers.keys()].find((name) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name));
  if (wrong !== undefined) throw new FieldError(`${JSON.stringify(wrong)} cannot be the name of a header`);
  return headers;
}

export function checksum(description: string): OptionalField<string> {
  return refine(oneLine(description), (written) => {
    const digest = /^(?:sha256:)?([\da-f]{64})$/i.exec(written)?.[1];
    if (digest === undefined) throw expected('a SHA-256 of 64 hexadecimal digits', written);
    return digest.toLowerCase();
  });
}

export function adviseChecksum(written: ReadonlySet<string>): Advice[] {
  if (!written.has('url') || written.has('sha256')) return [];
  const suggestion = 'Add sha256, so that only the file that you tested is ever installed.';
  return [{ rule: 'no-checksum', message: 'this download has no checksum', suggestion }];
}
