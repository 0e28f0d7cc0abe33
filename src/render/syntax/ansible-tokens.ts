import type { Token } from 'nunjucks/src/parser.js';

/**
 * How backslashes in strings are read: as urk does, as Python does, or as Ansible does in a YAML value, where those
 * between `{{` and `}}` stay as they are.
 */
export type Escapes = 'urk' | 'python' | 'yaml';

/** Rewrites the tokens so that urk reads them as Ansible does. */
export function ansibleTokens(tokens: readonly Token[], escapes: Exclude<Escapes, 'urk'>): Token[] {
  let isPrinting = false;
  return tokens.map((token) => {
    const { type, value } = token;
    if (type.startsWith('variable-')) isPrinting = type === 'variable-start';
    if (type === 'data') return { ...token, value: value.replace(/\r\n?/g, '\n') };
    if (type !== 'string') return token;
    const kept = isPrinting && escapes === 'yaml';
    return {
      ...token,
      value: kept ? value.replaceAll('\\', '\\\\') : value.replace(/\\(?:[0-7]{1,3}|[^])/g, spelledOut),
    };
  });
}

function spelledOut(escape: string): string {
  const code = escape === '\\b' ? 8 : parseInt(escape.slice(1), 8);
  return Number.isNaN(code) ? escape : `\\u${code.toString(16).padStart(4, '0')}`;
}
