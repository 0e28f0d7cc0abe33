// The package's index also loads its server, key generator and HTTP agents.
declare module 'ssh2/lib/client.js' {
  export { Client as default } from 'ssh2';
}

declare module 'ssh2/lib/protocol/keyParser.js' {
  import type { ParsedKey } from 'ssh2';

  const keyParser: { parseKey(data: Buffer | string, passphrase?: string): ParsedKey | Error | undefined };
  export default keyParser;
}
