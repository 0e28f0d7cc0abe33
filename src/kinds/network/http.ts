import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { toJson } from '../../spec/value.ts';
import { choice, duration, integer, list, required, text, unhashed, withFallback } from '../fields/index.ts';
import { valueField } from '../fields/field.ts';
import source from './http.sh';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { atMostOne } from '../fields/alternatives.ts';
import { httpUrl, requestFields, withoutCredentials } from './request-fields.ts';
import { requestLibrary, requestWords } from './request.ts';

const library: Library = { name: 'http', source, needs: [requestLibrary] };

export const http: Kind = defineKind({
  name: 'http',
  description: `Makes an HTTP request from the host, with curl or wget, and prints the answer's body.

A GET is a query, and is made on every run. Any other method is a command, and is cached. \`register\` gets the body as \`stdout\`, and \`retries\` waits for a server that is starting. GET and HEAD follow redirects, unless \`status\` expects one.`,
  example: `- http: { url: "http://app.example.com/health", contains: ok }
  retries: 5
- http:
    url: http://app.example.com/deployments
    method: POST
    json: { version: "1.0" }`,
  fields: {
    url: required(httpUrl('What to request.')),
    method: withFallback(choice('The method.', ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']), 'GET'),
    ...requestFields,
    body: text('The body to send.'),
    json: valueField('A value to send as JSON.', {}, (value) => JSON.stringify(toJson(value))),
    status: list(
      integer('The status, or statuses, that count as success. Any 2xx if not given.', { minimum: 100, maximum: 599 }),
    ),
    contains: text('Text that the body must hold.'),
    timeout: unhashed(withFallback(duration('How long the request may take.'), 30)),
  },
  shorthand: 'url',
  nature: ({ method }) => (method === 'GET' ? 'query' : 'command'),
  label: ({ method, url }) => `http ${method} ${withoutCredentials(url)}`,
  work(fields, { sensitive }) {
    const { method, json, status = [], contains } = fields;
    const reads = method === 'GET' || method === 'HEAD';
    const sent = atMostOne(fields, ['body', 'json']);
    if (sent && reads)
      throw new FieldError(`a ${method} has no body`, { field: sent, suggestion: 'Add method: POST.' });
    const headers = new Map(fields.headers);
    if (json !== undefined && ![...headers.keys()].some((name) => name.toLowerCase() === 'content-type')) {
      headers.set('Content-Type', 'application/json');
    }
    const redirects = reads && !status.some((code) => code >= 300 && code < 400);
    const request = requestWords({ ...fields, headers, body: fields.body ?? json, redirects, sensitive });
    const action = sh`http_expect ${status.join(' ')} ${contains} ` + request;
    return { libraries: [library], isolate: 'all', assertion: method === 'GET', action };
  },
});
