import { defaultSystem } from '../hosts/index.ts';

/** The versions that the hosts' Debian has. */
export const shipped =
  defaultSystem === 'debian12' ? { postgres: 15, java: 17, go: '1.19.8' } : { postgres: 17, java: 21, go: '1.24.4' };
