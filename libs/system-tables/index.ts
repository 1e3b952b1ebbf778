export * from './audit.ts';
export * from './create.ts';
export * from './idempotency.ts';
export * from './identity.ts';
export * from './migration.ts';
export * from './names.ts';
export * from './seal.ts';
export * from './state.ts';
