import { readFileSync } from 'node:fs';
import type { Case } from '../runner/index.ts';
import { served } from './server.ts';

export const helloDigest = '5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03';

export const networkCases: Case[] = [
  {
    name: 'download: verified, through a redirect',
    steps: `- download: { url: "http://SERVER/moved", path: DIR/d/f, sha256: ${helloDigest}, mode: 0755, owner: guest }`,
    state: { "cat d/f; stat -c '%a %U' d/f": 'hello\n755 guest' },
    tamper: 'echo other >d/f',
    drift: 'sha256 differs',
    absent: '- download: { path: DIR/d/f, state: absent }',
    gone: { 'ls -A d': '' },
  },
  {
    name: 'download: with credentials, and without a checksum only when missing',
    debian: true,
    before: 'echo mine >kept',
    steps: `
      - download: { url: "http://me:p%40ss@SERVER/private/hello.txt", path: DIR/f }
      - download: { url: "http://SERVER/hello.txt", path: DIR/kept }`,
    state: { 'cat f kept': 'hello\nmine' },
    tamper: 'rm f',
    drift: 'missing',
  },
  {
    name: 'extract: every format from a URL',
    steps: `
      - extract: { url: "http://SERVER/tool-1.0.{{ item }}", path: "DIR/{{ item }}", strip: 1 }
        for_each: [tar, tar.gz, tar.bz2, tar.xz, zip]`,
    state: {
      'cat */bin/alias */.rc | uniq -c | tr -d " "': '5tool\n5dot',
      "stat -c '%a %U' */bin/tool | uniq": '755 root',
    },
  },
  {
    name: 'extract: a local archive and one on the host, over what is there',
    get files() {
      return { 'tool.tgz': readFileSync(served('tool-1.0.tar.gz')) };
    },
    before:
      'mkdir -p a/tool-1.0/bin; echo old >a/tool-1.0/bin/tool; ln a/tool-1.0/bin/tool running; touch a/tool-1.0/mine',
    steps: `
      - extract: { source: tool.tgz, path: DIR/a }
      - file: { path: DIR/archive, source: tool.tgz }
      - extract: { archive: DIR/archive, path: DIR/b, strip: 2, owner: guest }`,
    state: {
      'cat a/tool-1.0/bin/tool running; ls a/tool-1.0': 'tool\nold\nbin\nmine',
      'ls -A b; stat -c %U b b/tool': 'alias\ntool\nguest\nguest',
    },
  },
  {
    name: 'http: a GET gives its body, and an expected status passes',
    steps: `
      - http: { url: "http://SERVER/moved", contains: ell }
        register: page
      - http: { url: "http://SERVER/nothing", status: [404, 410] }
      - log: got {{ page.stdout }}`,
    unchanged: true,
    prints: 'got hello',
  },
  {
    name: 'http: a POST is a command',
    steps: `- http: { url: "http://SERVER/echo", method: POST, json: { a: [1, "\\"b\\""] }, status: 201 }`,
    prints: 'POST application/json {"a":[1,"\\"b\\""]}',
  },
  {
    name: 'http: other methods, headers and an expected redirect',
    debian: true,
    steps: `
      - http: { url: "http://SERVER/moved", status: 302 }
      - http: { url: "http://SERVER/hello.txt", method: HEAD }
      - http: { url: "http://SERVER/echo", method: DELETE, contains: DELETE }
      - http: { url: "http://SERVER/echo", method: PUT, headers: { X-Token: 'a"\\b' }, body: "@one\\ntwo" }`,
    prints: 'PUT a"\\b @one\ntwo',
  },
];
