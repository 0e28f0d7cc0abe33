import { createRequire } from 'node:module';

/** Loads a package when a filter first needs it. Rendering is synchronous, so it cannot be imported. */
export function library(name: 'bcryptjs' | 'ipaddr.js' | 'jmespath'): unknown {
  return createRequire(import.meta.url)(name);
}
