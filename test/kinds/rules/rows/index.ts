export * as commands from './commands.ts';
export * as files from './files.ts';
export * as packages from './packages.ts';
export * as system from './system.ts';
