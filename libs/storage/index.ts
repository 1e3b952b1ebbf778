export type { ByteRange, Content, ObjectInfo, ObjectStore, PresignedRequest } from './object-store.ts';
export { openStorage } from './open-storage.ts';
export { Scratch } from './scratch.ts';
export type { Spool } from './spool.ts';
