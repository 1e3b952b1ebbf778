export type * from './expression.ts';
export * from './lookup.ts';
export type * from './schema.ts';
