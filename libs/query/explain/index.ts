export { EXTENTS, modelAbilities, recordAbilities } from './abilities.ts';
export { explain } from './explain.ts';
export * from './explanation.ts';
