import type { Origin } from '../host.ts';

/** One word with no comma, as markers and `origin` files hold it. */
export function originWord(origin: Origin | undefined): string {
  return origin ? `${escaped(origin.project)}/${escaped(origin.playbook)}` : '-';
}

const escaped = (name: string): string =>
  name.replace(/[\s\p{Cc},%/\\]/gu, (character) => encodeURIComponent(character));
