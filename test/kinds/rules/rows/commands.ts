import { exempt, type Rows } from '../row.ts';

const ownShell = exempt("the user's own code decides what it reads and changes");
const looksAtNothing = exempt('it reads and changes nothing on the host');

export const rows: Rows = {
  shell: ownShell,
  script: ownShell,
  probe: ownShell,
  assert: ownShell,
  log: looksAtNothing,
  flush: looksAtNothing,
  wait: {
    ...exempt('it changes nothing, and reads no file'),
    blind: [
      {
        before: 'mkdir -m 700 d; touch d/f',
        steps: '- wait: { path: DIR/d/f, state: absent, timeout: 1 }',
        error: 'cannot look into',
      },
    ],
  },
  http: {
    ...exempt('it touches no file, and has no check'),
    refuses: { steps: '- http: { url: "http://127.0.0.1:2/", method: POST }', error: 'cannot be reached' },
    blind: [{ steps: '- http: { url: "http://SERVER/cut", contains: half }', error: 'the request failed' }],
  },
};
