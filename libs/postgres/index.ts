export { lockFolder, type FolderLock } from './embedded/folder-lock.ts';
export { freePort } from './embedded/free-port.ts';
export { startEmbedded, type EmbeddedOptions, type EmbeddedServer } from './embedded/server.ts';
export { isDatabaseError, type DatabaseError } from './errors.ts';
export type { ConnectionOptions } from './limits.ts';
export { listen, type Listener, type ListenOptions } from './listen.ts';
export { Connections } from './pool/connections.ts';
export type { ConnectionStats } from './pool/scheduler.ts';
export { withDatabase } from './url.ts';
