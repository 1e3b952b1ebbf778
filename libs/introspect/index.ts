export { readCatalog, type Catalog } from './catalog.ts';
export { draftSchema, type Draft } from './draft.ts';
export { extractsOf, READ_ONLY_SNAPSHOT, type Extract } from './extracts.ts';
