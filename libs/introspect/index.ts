export { readCatalog, type Catalog } from './catalog.ts';
export { draftSchema } from './draft.ts';
export { extractsOf, READ_ONLY_SNAPSHOT } from './extracts.ts';
