export { startHost, startHosts, type HostOptions, type TestHost } from './host.ts';
export { password, users } from './images.ts';
export { lentNode } from './lent-node.ts';
export { startRelay, type Relay } from './relay.ts';
export { defaultSystem, type SystemName } from './systems.ts';
export { sshConfigFor } from './ssh-config.ts';
