export type { ByteRange, Content, ObjectInfo, ObjectStore, PresignedRequest, Presigning } from './object-store.ts';
export { openStorage } from './open-storage.ts';
